"""The pages for getting data in and keeping it right, besides the tables' own in the admin."""
