"""What both apps stand on: roles, the API's base, the queue, and database and file helpers."""
