"""Routes through a town whose streets close and jam. The weights are minutes."""

import rockhop

STREETS = [
    ("station", "market", 4),
    ("market", "bridge", 3),
    ("bridge", "hospital", 2),
    ("station", "park", 5),
    ("park", "ferry", 4),
    ("ferry", "hospital", 6),
    ("market", "park", 2),
]


def show(db: rockhop.Index, when: str, closed: list[str]) -> None:
    [(minutes, places)] = db.k_paths("station", "hospital", 1, avoid=closed)
    print(f"{when}: {minutes:g} minutes by", ", ".join(map(str, places[1:-1])))


rockhop.load("town", STREETS, weighted=True, overwrite=True)
with rockhop.open("town") as db:
    show(db, "usually", closed=[])

    # A condition is for one query, and changes nothing.
    show(db, "for a lorry that may not use the bridge", closed=["bridge"])

    # A change is for everyone, and outlasts a crash.
    db.set_weight("station", "market", 9)
    show(db, "in a jam", closed=[])

    # The changes of a batch take effect together.
    with db.batch() as batch:
        batch.set_weight("station", "market", 4)
        batch.remove("market", "bridge")
    show(db, "during roadworks", closed=[])

    db.insert("market", "bridge", 3)
    print("within 7 minutes of the hospital:", *(place for place, _ in db.within("hospital", 7)))
