-- Turns a sort column of any type, such as floats or text, into labels in the same order. It runs on SQLite and PostgreSQL.
-- The order is the database's own for `ORDER BY position, id`, NULLs included. Put that of your readers in its place.
-- With several lists, add `PARTITION BY list` before it. Drop any index on the old column afterwards.
BEGIN;
ALTER TABLE items RENAME COLUMN position TO old_position;
ALTER TABLE items ADD COLUMN position bigint;
UPDATE items SET position = ranked.place * 1048576
FROM (SELECT id, row_number() OVER (ORDER BY old_position, id) AS place FROM items) AS ranked
WHERE items.id = ranked.id;
COMMIT;
