//! What the line-based readers share.

use std::fmt;

use crate::wording::excerpt;

/// Why a file of a known format cannot be read.
#[derive(Debug)]
pub enum Unreadable {
    /// Says what is missing.
    CutOff(&'static str),
    Damaged {
        line: usize,
        cause: String,
    },
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CutOff(missing) => write!(f, "is cut off or incomplete: it lacks {missing}; copy or solve it again"),
            Self::Damaged { line, cause } => write!(f, "is damaged or cut off at line {line}: {cause}"),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Line<'a> {
    pub number: usize,
    /// Trimmed, and not empty.
    pub text: &'a str,
}

impl<'a> Line<'a> {
    pub fn fields(&self) -> Vec<&'a str> {
        self.text.split_whitespace().collect()
    }

    /// The rest of the line, if it starts with `prefix`.
    pub fn after(&self, prefix: &str) -> Option<&'a str> {
        self.text.strip_prefix(prefix).map(str::trim)
    }

    pub fn expected(&self, what: &str) -> Unreadable {
        Unreadable::Damaged { line: self.number, cause: format!("expected {what}, found `{}`", excerpt(self.text)) }
    }

    pub fn value(&self, field: &str) -> Result<f64, Unreadable> {
        field.parse().map_err(|_| self.expected("a number"))
    }

    pub fn count(&self, field: &str) -> Result<usize, Unreadable> {
        field.parse().map_err(|_| self.expected("a whole number"))
    }

    /// A line of exactly a name and a value.
    pub fn pair(&self) -> Result<(String, f64), Unreadable> {
        match self.fields()[..] {
            [name, value] => self.entry(name, value),
            _ => Err(self.expected("a name and a value")),
        }
    }

    pub fn entry(&self, name: &str, value: &str) -> Result<(String, f64), Unreadable> {
        Ok((name.into(), self.value(value)?))
    }
}

/// The lines that are not blank.
#[derive(Clone)]
pub struct Lines<'a>(std::iter::Enumerate<std::str::Lines<'a>>);

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self(text.lines().enumerate())
    }

    /// Moves past the next line that starts with `prefix`, and gives it with its rest.
    pub fn seek(&mut self, prefix: &str) -> Option<(Line<'a>, &'a str)> {
        self.find_map(|line| Some((line, line.after(prefix)?)))
    }

    /// The rest of the next line that starts with `prefix`, without moving.
    pub fn look_up(&self, prefix: &str) -> Option<&'a str> {
        self.clone().seek(prefix).map(|(_, rest)| rest)
    }

    /// The number after `prefix` on the next line that starts with it, without moving.
    pub fn figure(&self, prefix: &str) -> Option<f64> {
        first_number(self.look_up(prefix)?)
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        self.0
            .by_ref()
            .map(|(index, text)| Line { number: index + 1, text: text.trim() })
            .find(|line| !line.text.is_empty())
    }
}

pub fn first_number(text: &str) -> Option<f64> {
    text.split_whitespace().find_map(|word| word.parse().ok())
}

/// Exactly `count` more lines.
pub fn take_exactly<'a>(lines: &mut Lines<'a>, count: usize) -> Result<Vec<Line<'a>>, Unreadable> {
    Some(lines.take(count).collect::<Vec<_>>())
        .filter(|taken| taken.len() == count)
        .ok_or(Unreadable::CutOff("some columns"))
}

/// Values by position from `(line, position from 1, value)` in any order, each exactly once.
pub fn by_position(mut entries: Vec<(Line<'_>, usize, f64)>, count: usize) -> Result<Vec<f64>, Unreadable> {
    if entries.len() < count {
        return Err(Unreadable::CutOff("some columns"));
    }
    entries.sort_by_key(|&(_, position, _)| position);
    match entries.iter().zip(1..).find(|&(&(_, position, _), expected)| position != expected || expected > count) {
        Some(((line, ..), _)) => Err(line.expected("each column once")),
        None => Ok(entries.into_iter().map(|(.., value)| value).collect()),
    }
}
