"""The general search: simulated annealing over lots, pegging, modes and the order of all tasks.

| Modules | Do |
|---|---|
| `searcher`, `phases`, `tuning`, `rules`, `runner` | Plan a turn and call the kernel |
| `layouts`, `replenishment`, `assembling`, `spares` | Make lots from the master data |
| `importing`, `sequences`, `model`; `export`, `linking` | Read a solution in; write one out |

The rest is compiled.

| Modules | Do |
|---|---|
| `state`, `journal`, `evaluation`, `best` | Hold a solution, score a trial, keep it or undo it |
| `sizing`, `lots`, `pegging` | Keep lots lawful and inventories balanced |
| `moves`, `task_moves`, `machine_moves`, `lot_moves`, `chains` | Make trials |
| `critical`, `backward`, `stress` | Tell which tasks and orders matter |
| `relotting`, `dispatching` | Build a solution by a rule |
| `annealing`, `clusters`, `windows` | Search all of the list, or a part |
"""
