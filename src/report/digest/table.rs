//! Tables of typed values, which the text, the page and the workbook each write in their own way.

use std::borrow::Cow;

use super::Times;
use crate::plant::{Name, OrderId};
use crate::wording::number;

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Empty,
    Name(String),
    /// Words that may be wrapped.
    Prose(String),
    Number(f64),
    Moment(f64),
    /// A due date or a deadline.
    Cutoff(f64),
    Duration(f64),
    /// From 0 to 1.
    Share(f64),
}

impl Value {
    pub fn name(name: &Name) -> Self {
        Self::Name(name.to_string())
    }

    pub fn prose(text: String) -> Self {
        if text.is_empty() { Self::Empty } else { Self::Prose(text) }
    }

    pub fn amount(&self) -> Option<f64> {
        match *self {
            Self::Number(amount)
            | Self::Moment(amount)
            | Self::Cutoff(amount)
            | Self::Duration(amount)
            | Self::Share(amount) => Some(amount),
            Self::Empty | Self::Name(_) | Self::Prose(_) => None,
        }
    }

    pub fn text(&self, times: &Times) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Name(text) | Self::Prose(text) => text.clone(),
            Self::Number(value) => number(*value),
            Self::Moment(time) => times.moment(*time),
            Self::Cutoff(time) => times.cutoff(*time),
            Self::Duration(time) => times.duration(*time),
            Self::Share(share) => format!("{:.0}%", 100.0 * share),
        }
    }
}

impl From<Option<Self>> for Value {
    fn from(value: Option<Self>) -> Self {
        value.unwrap_or(Self::Empty)
    }
}

/// What a row is about.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Subject {
    /// An order, or one of its runs.
    Order { order: OrderId, is_late: bool },
    /// Its last cell takes the place of all further columns.
    Aside(Aside),
    /// A machine, a resource or an item.
    Other,
}

/// What comes between runs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Aside {
    Setup,
    Stop,
    Wait,
}

impl Aside {
    pub fn row(self, start: f64, end: f64, what: String) -> Row {
        Row { subject: Subject::Aside(self), cells: vec![Value::Moment(start), Value::Moment(end), Value::Prose(what)] }
    }
}

#[derive(Debug, Clone)]
pub struct Row {
    pub subject: Subject,
    pub cells: Vec<Value>,
}

impl Row {
    pub fn is_aside(&self) -> bool {
        matches!(self.subject, Subject::Aside(_))
    }
}

#[derive(Debug)]
pub struct Table {
    pub headings: Vec<Cow<'static, str>>,
    pub rows: Vec<Row>,
}

impl Table {
    pub fn new(headings: impl IntoIterator<Item = impl Into<Cow<'static, str>>>, rows: Vec<Row>) -> Self {
        Self { headings: headings.into_iter().map(Into::into).collect(), rows }
    }

    pub fn without_empty_columns(mut self) -> Self {
        let is_used =
            |column: usize| self.rows.iter().any(|row| row.cells.get(column).is_some_and(|cell| *cell != Value::Empty));
        let used: Vec<bool> = (0..self.headings.len()).map(is_used).collect();
        retain_by(&mut self.headings, &used);
        self.rows.iter_mut().for_each(|row| retain_by(&mut row.cells, &used));
        self
    }

    /// Numbers stand to the right. Dates read better from the left.
    pub fn is_numeric(&self, column: usize, times: &Times) -> bool {
        self.rows.iter().filter_map(|row| row.cells.get(column)).any(|cell| match cell {
            Value::Moment(_) | Value::Cutoff(_) => times.epoch.is_none(),
            other => other.amount().is_some(),
        })
    }

    /// Each row's texts. Rows that open with a start and an end form a diary: they show clock times,
    /// and the first of each day comes with that day.
    pub fn texts(&self, times: &Times) -> Vec<(Option<String>, Vec<String>)> {
        let is_diary = self.headings.starts_with(&["Start".into(), "End".into()]);
        let mut today = None;
        let row_texts = |row: &Row| {
            let mut texts: Vec<String> = Vec::with_capacity(row.cells.len());
            let mut new_day = None;
            if let [Value::Moment(start), Value::Moment(end), ..] = row.cells[..]
                && is_diary
            {
                texts.extend([times.moment_after(start, start), times.moment_after(start, end)]);
                let day = times.day(start);
                new_day = day.clone().filter(|_| day != today);
                today = day;
            }
            texts.extend(row.cells[texts.len()..].iter().map(|cell| cell.text(times)));
            (new_day, texts)
        };
        self.rows.iter().map(row_texts).collect()
    }
}

fn retain_by<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut is_kept = is_kept.iter();
    items.retain(|_| is_kept.next() == Some(&true));
}
