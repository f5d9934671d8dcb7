"""The general search: simulated annealing over lots, pegging, modes and the order of all tasks.

| Modules | Do |
|---|---|
| `recipes`, `layouts`, `building`, `export` | Turn a solution into the model of `state`, and back |
| `pegging`, `lots`, `journal`, `evaluation`, `windows` | Change that model, score it and undo |
| `task_moves`, `lot_moves`, `annealing` | Search it. These and the row above are compiled |
| `tuning`, `searcher` | Set the weights and the temperature, and take turns with other searches |
"""
