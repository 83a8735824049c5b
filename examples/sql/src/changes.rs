//! What each request does to the table.

use anyhow::{Result, ensure};
use oll_core::{LabelError, Labels, Respread};

use crate::{
    Action, Database, LABEL, Request, locked,
    place::{Place, find},
};

/// No transaction reads or rewrites more rows than this, so none holds a lock for long.
const MOST_ROWS: usize = 4096;

fn labels() -> Labels {
    Labels::default().with_limit(MOST_ROWS)
}

/// `None` if the change is over the limit.
fn within_limit<T>(outcome: Result<T, LabelError<anyhow::Error>>) -> Result<Option<T>> {
    match outcome {
        Ok(change) => Ok(Some(change)),
        Err(LabelError::OverLimit { .. }) => Ok(None),
        Err(LabelError::Read(cause)) => Err(cause),
        Err(other) => Err(anyhow::anyhow!("{other}")),
    }
}

pub fn carry_out<D: Database>(database: &mut D, Request { list, action }: &Request) -> Result<Option<Vec<String>>> {
    let list = *list;
    match action {
        Action::Insert { after, rows } => {
            while !locked(database, &[list], |database| insert(database, list, *after, rows))? {
                respread(database, list)?;
            }
        }
        Action::Move { id, ids, from, after } => {
            let ids: Vec<i64> = id.iter().chain(ids).copied().collect();
            let lists = [list, from.unwrap_or(list)];
            while !locked(database, &lists, |database| move_rows(database, lists, *after, &ids))? {
                respread(database, list)?;
            }
        }
        Action::Delete { ids } => locked(database, &[list], |database| {
            let delete = "DELETE FROM items WHERE id = $1 AND list = $2";
            ids.iter().try_for_each(|&id| database.execute(delete, &[id, list], None))
        })?,
        Action::Respread => respread(database, list)?,
        Action::List => {
            let query = format!("SELECT text FROM items WHERE list = $1 ORDER BY {LABEL}, id");
            return database.texts(&query, &[list]).map(Some);
        }
    }
    Ok(None)
}

/// One statement per row, in the order given. A single `UPDATE` of them all would choose its own order.
fn rewrite(database: &mut impl Database, list: i64, rewrites: &[(i64, i64)]) -> Result<()> {
    let update = "UPDATE items SET list = $1, position = $2 WHERE id = $3";
    rewrites.iter().try_for_each(|&(id, label)| database.execute(update, &[list, label, id], None))
}

/// Says whether it was within the limit, and so done.
fn insert(database: &mut impl Database, list: i64, after: Option<i64>, rows: &[(i64, String)]) -> Result<bool> {
    if rows.is_empty() || find(database, rows[0].0)?.is_some() {
        return Ok(true);
    }
    let change = labels().insert_batch(&mut Place::behind(database, list, after)?, rows.len());
    let Some(change) = within_limit(change)? else { return Ok(false) };
    rewrite(database, list, &change.rewrites)?;
    for ((id, text), label) in rows.iter().zip(change.labels) {
        let insert = "INSERT INTO items (id, list, position, text) VALUES ($1, $2, $3, $4)";
        database.execute(insert, &[*id, list, label], Some(text))?;
    }
    Ok(true)
}

/// Likewise. `lists` are the one that the rows go to, and the one that they may come from.
fn move_rows(database: &mut impl Database, lists: [i64; 2], after: Option<i64>, ids: &[i64]) -> Result<bool> {
    for &id in ids {
        let is_locked = find(database, id)?.is_some_and(|(_, list)| lists.contains(&list));
        ensure!(is_locked, "there is no row {id} in list {}", lists[1]);
    }
    let change = labels().move_rows(ids.to_vec(), &mut Place::behind(database, lists[0], after)?);
    let Some(change) = within_limit(change)? else { return Ok(false) };
    rewrite(database, lists[0], &change.rewrites).map(|()| true)
}

/// A transaction for each chunk, so other writers get their turns in between.
fn respread(database: &mut impl Database, list: i64) -> Result<()> {
    let counted = database.pairs("SELECT count(*), count(position) FROM items WHERE list = $1", &[list])?;
    let mut progress = Respread::new(counted[0].0 as u64);
    while let Some(label) = progress.label() {
        progress = locked(database, &[list], |database| {
            let chunk = labels().respread(progress, &mut Place { database, list, label, id: i64::MAX }, MOST_ROWS - 2);
            let (change, next) = within_limit(chunk)?.expect("a chunk has a limit of its own");
            rewrite(database, list, &change.rewrites).map(|()| next)
        })?;
    }
    Ok(())
}
