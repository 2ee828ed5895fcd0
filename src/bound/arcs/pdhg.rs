//! A sparse linear program, solved roughly by the primal-dual hybrid gradient method.
//!
//! It only suggests multipliers. It has Pock and Chambolle's step sizes and Halpern's pull towards the starting point.

use std::ops::Range;

#[derive(Clone, Copy)]
pub enum Sense {
    AtLeast,
    AtMost,
    Equal,
}

/// A column's value or a row's multiplier.
struct Variable {
    /// A column's cost, or a row's right-hand side.
    constant: f64,
    range: Range<f64>,
    step: f64,
    anchor: f64,
    result: f64,
}

impl Variable {
    fn new(constant: f64, range: Range<f64>, start: f64) -> Self {
        Self { constant, range, step: 0.0, anchor: start, result: start }
    }

    /// Steps from `current` along `slope`, and gives the point twice as far.
    fn reflect(&mut self, current: f64, slope: f64) -> f64 {
        let moved = current + self.step * slope;
        let raised = if moved < self.range.start { self.range.start } else { moved };
        self.result = if raised > self.range.end { self.range.end } else { raised };
        2.0 * self.result - current
    }
}

/// Minimises the columns' cost.
#[derive(Default)]
pub struct Pdhg {
    rows: Vec<Variable>,
    columns: Vec<Variable>,
    /// Row and coefficient, column by column.
    entries: Vec<(u32, f64)>,
    column_ends: Vec<usize>,
    values: Vec<f64>,
    multipliers: Vec<f64>,
    pub iterations: usize,
}

impl Pdhg {
    pub fn add_row(&mut self, sense: Sense, right_side: f64, multiplier: f64) -> usize {
        let range = match sense {
            Sense::AtLeast => 0.0..f64::INFINITY,
            Sense::AtMost => f64::NEG_INFINITY..0.0,
            Sense::Equal => f64::NEG_INFINITY..f64::INFINITY,
        };
        self.rows.push(Variable::new(right_side, range, multiplier));
        self.multipliers.push(multiplier);
        self.rows.len() - 1
    }

    pub fn add_column(
        &mut self,
        cost: f64,
        range: Range<f64>,
        value: f64,
        entries: impl IntoIterator<Item = (usize, f64)>,
    ) -> usize {
        self.entries.extend(entries.into_iter().map(|(row, coefficient)| (row as u32, coefficient)));
        self.column_ends.push(self.entries.len());
        self.columns.push(Variable::new(cost, range, value));
        self.values.push(value);
        self.columns.len() - 1
    }

    /// Once all rows and columns are there. A larger `balance` moves the multipliers faster, and the values slower.
    pub fn set_steps(&mut self, balance: f64) {
        let mut row_sums = vec![0.0; self.rows.len()];
        let mut first = 0;
        for (column, &end) in self.columns.iter_mut().zip(&self.column_ends) {
            let entries = &self.entries[std::mem::replace(&mut first, end)..end];
            entries.iter().for_each(|&(row, coefficient)| row_sums[row as usize] += coefficient.abs());
            let sum: f64 = entries.iter().map(|(_, coefficient)| coefficient.abs()).sum();
            column.step = 1.0 / (balance * sum.max(1e-3));
        }
        self.rows.iter_mut().zip(row_sums).for_each(|(row, sum)| row.step = balance / f64::max(sum, 1e-3));
    }

    pub fn column_count(&self) -> usize {
        self.columns.len()
    }

    pub fn size(&self) -> usize {
        self.entries.len() + self.columns.len() + self.rows.len()
    }

    pub fn iterate(&mut self) {
        self.iterations += 1;
        let pull = 1.0 / (self.iterations + 1) as f64;
        let mut activities = vec![0.0; self.rows.len()];
        let mut first = 0;
        for ((column, value), &end) in self.columns.iter_mut().zip(&mut self.values).zip(&self.column_ends) {
            let entries = &self.entries[std::mem::replace(&mut first, end)..end];
            let worth: f64 =
                entries.iter().map(|&(row, coefficient)| coefficient * self.multipliers[row as usize]).sum();
            let reflected = column.reflect(*value, worth - column.constant);
            *value = reflected + pull * (column.anchor - reflected);
            if reflected != 0.0 {
                entries.iter().for_each(|&(row, coefficient)| activities[row as usize] += coefficient * reflected);
            }
        }
        for ((row, multiplier), activity) in self.rows.iter_mut().zip(&mut self.multipliers).zip(activities) {
            let reflected = row.reflect(*multiplier, row.constant - activity);
            *multiplier = reflected + pull * (row.anchor - reflected);
        }
    }

    pub fn value(&self, column: usize) -> f64 {
        self.columns[column].result
    }

    pub fn multiplier(&self, row: usize) -> f64 {
        self.rows[row].result
    }

    /// The balance under which values and multipliers would have moved equally far, drawn towards `balance`.
    pub fn next_balance(&self, balance: f64) -> f64 {
        let distance = |variables: &[Variable]| {
            variables.iter().map(|own| (own.result - own.anchor).powi(2) / own.step).sum::<f64>().sqrt()
        };
        let ratio = distance(&self.rows) / distance(&self.columns);
        if ratio.is_normal() { (balance * ratio.clamp(0.25, 4.0).sqrt()).clamp(1e-3, 1e3) } else { balance }
    }
}
