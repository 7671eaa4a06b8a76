//! Pages of rows that have a `sequence`, newest first.

use keywright_api::Page;
use sqlx::{Error, Result, Row, any::AnyRow};

use super::Table;

#[derive(Clone, Copy)]
pub struct PageRequest {
    pub before: u32,
    pub limit: u32,
}

impl PageRequest {
    /// The end of the query. It asks for one extra row, to learn whether another page follows.
    pub(in crate::store) fn sql(self, table_alias: &str) -> String {
        let (before, rows) = (self.before, u64::from(self.limit) + 1);
        format!(
            "AND {table_alias}.sequence < {before} ORDER BY {table_alias}.sequence DESC LIMIT {rows}"
        )
    }

    pub(in crate::store) fn read<T>(
        self,
        rows: &[AnyRow],
        table: Table,
        read: impl Fn(&AnyRow) -> Result<T>,
    ) -> Result<Page<T>> {
        let (shown, rest) = rows.split_at(rows.len().min(self.limit as usize));
        let last = shown.last().filter(|_| !rest.is_empty());
        Ok(Page {
            next: last.map(|row| table.read(row, sequence_of)).transpose()?,
            results: shown.iter().map(|row| table.read(row, &read)).collect::<Result<_>>()?,
        })
    }
}

pub fn sequence_of(row: &AnyRow) -> Result<u32> {
    u32::try_from(row.try_get::<i64, _>("sequence")?)
        .map_err(|_| Error::Decode("its sequence is out of range".into()))
}
