"""Ordered lists in a table of SQLite, with a UNIQUE sort column and a transaction per change.

The table may be an old one, whose `position` holds duplicates and NULLs.
"""

import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

import oll

Answer = TypeVar("Answer")

# No transaction reads or rewrites more rows, so none holds the lock for long.
MOST_ROWS = 4096
LABELS = oll.Labels(limit=MOST_ROWS)
# A row with no label comes first, and rows with equal labels are in the order of their ids.
LABEL = "COALESCE(position, -9223372036854775807)"
LEAST, MOST = -(2**63), 2**63 - 1
PATIENCE_SECONDS = 60.0


class Place:
    """The place in a list right after a label and an id."""

    def __init__(self, database: sqlite3.Connection, list_id: int, label: int, row: int) -> None:
        self.database = database
        self.values = {"list": list_id, "label": label, "id": row}

    def before(self, count: int) -> sqlite3.Cursor:
        return self._rows("<=", "<", "DESC", count)

    def after(self, count: int) -> sqlite3.Cursor:
        return self._rows(">", ">", "ASC", count)

    def _rows(self, tie: str, beyond: str, order: str, count: int) -> sqlite3.Cursor:
        """Two seeks in the index. A single condition on both columns would scan all rows with the same label."""
        rows = f"SELECT id, {LABEL} AS label FROM items WHERE list = :list AND {LABEL}"
        in_order = f"ORDER BY label {order}, id {order} LIMIT :count"
        ties = f"{rows} = :label AND id {tie} :id ORDER BY id {order} LIMIT :count"
        query = f"SELECT * FROM ({ties}) UNION ALL SELECT * FROM ({rows} {beyond} :label {in_order}) {in_order}"
        return self.database.execute(query, {**self.values, "count": count})


def behind(database: sqlite3.Connection, list_id: int, row: int | None) -> Place:
    """The place right after a row, or for None the front."""
    if row is None:
        return Place(database, list_id, LEAST, LEAST)
    for (label,) in database.execute(f"SELECT {LABEL} FROM items WHERE id = ? AND list = ?", (row, list_id)):
        return Place(database, list_id, label, row)
    raise KeyError(f"there is no row {row} in list {list_id}")


def switch_to_wal(database: sqlite3.Connection) -> None:
    """The switch does not wait for another connection that is making it too, but fails. So it is tried again."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        try:
            database.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if "locked" not in str(error) or time.monotonic() > deadline:
                raise
            time.sleep(0.005)


def connect(path: str) -> sqlite3.Connection:
    database = sqlite3.connect(path, isolation_level=None, timeout=PATIENCE_SECONDS)
    switch_to_wal(database)
    # At NORMAL, a power cut can lose a commit.
    database.execute("PRAGMA synchronous = FULL")
    list_column = "list INTEGER NOT NULL DEFAULT 1"
    with transaction(database):
        columns = f"id INTEGER PRIMARY KEY, position INTEGER, text TEXT NOT NULL, {list_column}"
        database.execute(f"CREATE TABLE IF NOT EXISTS items ({columns}, UNIQUE (list, position))")
        if not database.execute("SELECT 1 FROM pragma_table_info('items') WHERE name = 'list'").fetchall():
            database.execute(f"ALTER TABLE items ADD COLUMN {list_column}")
        database.execute(f"CREATE INDEX IF NOT EXISTS items_in_order ON items (list, {LABEL}, id)")
    return database


@contextmanager
def transaction(database: sqlite3.Connection) -> Iterator[None]:
    """It takes the write lock, which SQLite has one of for all lists, before the neighbours are read."""
    database.execute("BEGIN IMMEDIATE")
    with database:
        yield


def rewrite(database: sqlite3.Connection, list_id: int, change: oll.Relabeling) -> None:
    values = [(list_id, label, row) for row, label in change.rewrites]
    database.executemany("UPDATE items SET list = ?, position = ? WHERE id = ?", values)


def respread(database: sqlite3.Connection, list_id: int = 1) -> None:
    """A transaction for each chunk, so other writers get their turns in between."""
    (rows,) = database.execute("SELECT count(*) FROM items WHERE list = ?", (list_id,)).fetchone()
    progress = oll.Respread(rows)
    while progress.label is not None:
        with transaction(database):
            change, progress = LABELS.respread(progress, Place(database, list_id, progress.label, MOST), MOST_ROWS - 2)
            rewrite(database, list_id, change)


def with_room(database: sqlite3.Connection, list_id: int, change: Callable[[], Answer]) -> Answer:
    while True:
        try:
            with transaction(database):
                return change()
        except oll.OverLimit:
            respread(database, list_id)


def insert(database: sqlite3.Connection, text: str, after: int | None, list_id: int = 1) -> int:
    """Returns the new row's id."""

    def add() -> int:
        change = LABELS.insert(behind(database, list_id, after))
        rewrite(database, list_id, change)
        values = (list_id, change.labels[0], text)
        added = database.execute("INSERT INTO items (list, position, text) VALUES (?, ?, ?)", values)
        assert added.lastrowid is not None
        return added.lastrowid

    return with_room(database, list_id, add)


def move(database: sqlite3.Connection, rows: int | Sequence[int], after: int | None, list_id: int = 1) -> None:
    """One row or several, from any list."""
    moved = [rows] if isinstance(rows, int) else rows

    def carry() -> None:
        rewrite(database, list_id, LABELS.move_rows(moved, behind(database, list_id, after)))

    with_room(database, list_id, carry)


def texts(database: sqlite3.Connection, list_id: int = 1) -> list[str]:
    rows = database.execute(f"SELECT text FROM items WHERE list = ? ORDER BY {LABEL}, id", (list_id,))
    return [text for (text,) in rows]


if __name__ == "__main__":
    shopping = connect(":memory:")
    bread = insert(shopping, "bread", after=None)
    tea = insert(shopping, "tea", after=bread)
    insert(shopping, "milk", after=bread)
    move(shopping, tea, after=None)
    print(texts(shopping))
