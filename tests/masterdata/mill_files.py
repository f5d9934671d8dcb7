"""A small yarn mill's five files. Its orders were entered on 2 March 2026, a Monday."""

import json

NOW = "2026-03-02T09:00"

FILES = {
    "lista_articoli.csv": """codarticolo,kg_ora,no_cicli,ore_levata
100ZN,2.5,3,20.0
200SF mini,1.25,2,30.5
300DN,0.8,4,12.0
""",
    "macchine_info.json": json.dumps(
        {"1": {"n_fusi": "256"}, "2": {"n_fusi": "448"}, "3": {"n_fusi": "160"}}
    ),
    "articoli_macchine.json": json.dumps({"100ZN": [1, 2], "200SF mini": [2, 3], "300DN": [3]}),
    "new_orders.csv": """cliente,cod_articolo,quantity,data inserimento,data consegna
North Knits,100ZN,320.5,2026-03-02,2026-03-27
Stock,200SF mini,150.0,2026-03-02,2026-04-17
North Knits,300DN,40.0,2026-03-02,2026-03-20
""",
    "running_products.csv": """cliente,macchina,cod_articolo,quantity,fine operazione attuale,\
data consegna,levate rimanenti ciclo,tipo operazione attuale,operatore
Stock,1,100ZN,100.0,2026-03-02 21:30:00,2026-03-13,2,2,0
""",
}


def write_mill(folder, **replaced):
    """`new_orders="..."` gives that file other text, and `None` leaves it out."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in FILES.items():
        content = replaced.get(name.partition(".")[0], text)
        if content is not None:
            (folder / name).write_text(content, encoding="utf-8")
    return folder
