//! Matching a solution to a model's columns.

use std::collections::HashMap;

use super::decode::fractional;
use crate::milp::solution::{Values, Zeros};
use crate::milp::{ColumnId, compact_name};
use crate::model::map::{Fingerprint, ModelMap};
use crate::wording::{count, excerpt};
use crate::{Error, Solution};

impl Solution {
    pub(crate) fn fingerprint(&self) -> Option<Fingerprint> {
        let columns = match &self.content.values {
            Values::Named(entries, _) => &entries[..],
            Values::None | Values::Positional(_) => &[],
        };
        columns.iter().map(|(name, _)| name).chain(&self.content.labels).find_map(|name| Fingerprint::in_tag(name))
    }

    /// Whether the file names a model.
    pub(crate) fn is_tied(&self) -> bool {
        self.fingerprint().is_some()
    }

    /// Only some formats count their rows, so `false` proves nothing.
    pub(crate) fn has_added_rows(&self, map: &ModelMap) -> bool {
        self.is_tied() && self.content.constraints.is_some_and(|rows| rows > map.record().rows.max(1))
    }

    pub(crate) fn of_another_model(&self, map: &ModelMap, evidence: &str) -> Error {
        Error::Map(format!(
            "{} is the solution of another or an earlier model than that of {}: {evidence}; solve the current model again",
            self.name(),
            map.name()
        ))
    }

    /// Each column's value, or `None` if the file has no solution.
    pub(crate) fn column_values(&self, map: &ModelMap) -> Result<Option<Vec<f64>>, Error> {
        let record = map.record();
        if self.fingerprint().is_some_and(|tagged| !map.fingerprint().matches(&tagged)) {
            return Err(self.of_another_model(map, "their fingerprints differ"));
        }
        let differs =
            |noun, own, expected| self.of_another_model(map, &format!("it has {}, not {expected}", count(own, noun)));
        // Some formats count the objective as a row, and an LP file has at least one.
        let is_edited = self.content.is_of_edited_model;
        if let Some(rows) =
            self.content.rows.filter(|rows| !is_edited && !(record.rows..=record.rows.max(1) + 1).contains(rows))
        {
            return Err(differs("row", rows, record.rows));
        }
        match &self.content.values {
            Values::None => Ok(None),
            _ if !self.content.claim.may_have_schedule() => Ok(None),
            Values::Positional(values) if values.len() == record.columns.len() => Ok(Some(values.clone())),
            // Added columns come last, as the objective lists all of the model's own.
            Values::Positional(values) if is_edited && values.len() > record.columns.len() => {
                Ok(Some(values[..record.columns.len()].to_vec()))
            }
            Values::Positional(values) => Err(differs("column", values.len(), record.columns.len())),
            Values::Named(entries, zeros) => self.values_by_name(map, entries, *zeros).map(Some),
        }
    }

    fn values_by_name(&self, map: &ModelMap, entries: &[(String, f64)], zeros: Zeros) -> Result<Vec<f64>, Error> {
        let record = map.record();
        let last = record.columns.len() - 1;
        let positions: HashMap<&str, usize> = record.columns.iter().map(String::as_str).zip(0..last).collect();
        let position = |name: &str| {
            let compact = || {
                name.strip_prefix('x')?.parse().ok().filter(|&at| at < last && compact_name(ColumnId::new(at)) == name)
            };
            let tagged = || Fingerprint::in_tag(name).filter(|tagged| map.fingerprint().matches(tagged)).map(|_| last);
            positions.get(name).copied().or_else(compact).or_else(tagged)
        };
        let damaged = |problem: String| Error::Solution(format!("{} {problem}", self.name()));
        let mut values: Vec<Option<f64>> = vec![None; record.columns.len()];
        for (name, value) in entries {
            match position(name) {
                Some(at) if values[at].replace(*value).is_some_and(|earlier| earlier != *value) => {
                    return Err(damaged(format!("gives two values for column `{name}`")));
                }
                None if !self.content.mixes_in_rows && !self.content.is_of_edited_model => {
                    return Err(self.of_another_model(map, &format!("this model has no column `{}`", excerpt(name))));
                }
                _ => {}
            }
        }
        let missing = values.iter().filter(|value| value.is_none()).count();
        if zeros == Zeros::Listed && missing > 0 {
            return Err(damaged(format!(
                "is cut off or incomplete: it lacks {missing} of the model's {} columns",
                values.len()
            )));
        }
        let has_last = values[last].is_some();
        let values: Vec<f64> = values.into_iter().map(|value| value.unwrap_or(0.0)).collect();
        // The makespan of a relaxation can be 0, and so be left out.
        if !has_last && map.plant.orders_to_make().next().is_some() && fractional(record, &values).is_empty() {
            let column = if record.layout.objective.is_some() {
                "last column (model_...)"
            } else {
                "makespan column (cmax_...)"
            };
            return Err(damaged(format!(
                "has no {column}: it is cut off, lists only the integer columns, or is of another model"
            )));
        }
        Ok(values)
    }
}
