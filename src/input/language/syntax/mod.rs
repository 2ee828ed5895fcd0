//! Statements as written, before names are resolved and units converted.

mod table;

use std::ops::Range;

pub use table::{TableKind, TableLine};

use crate::input::tables::OpenTable;
use crate::input::text::date::{DateOrder, WrittenDate};
use crate::input::text::diagnostic::Span;
use crate::input::text::duration::Duration;
use crate::plant::{Objective, TimeUnit};

#[derive(Debug, Clone)]
pub struct Word {
    pub text: String,
    pub span: Span,
}

/// A value and where it stands.
#[derive(Debug, Clone)]
pub struct Placed<T> {
    pub value: T,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum Selection {
    All,
    Named(Vec<Word>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Moment {
    Elapsed(Duration),
    /// Elapsed too, but written like a time of day.
    Clock(Duration),
    Date(WrittenDate),
}

#[derive(Debug)]
pub struct Statement {
    pub span: Span,
    pub kind: StatementKind,
}

#[derive(Debug)]
pub enum StatementKind {
    Setting(Setting),
    Machines(Vec<Word>),
    Product(Box<ProductLine>),
    Tech(TechLine),
    Order(Box<OrderLine>),
    Family {
        name: Word,
        members: Vec<Word>,
    },
    Setup {
        machines: Selection,
        source: SetupSource,
    },
    Initial {
        machines: Selection,
        label: Word,
    },
    Available {
        machines: Selection,
        time: Placed<Moment>,
    },
    Down {
        machines: Selection,
        from: Placed<Moment>,
        to: Placed<Moment>,
    },
    /// In minutes from Monday 00:00.
    Shifts {
        machines: Selection,
        minutes: Vec<Range<u32>>,
    },
    Table(Box<TableLine>),
    /// A `table` line whose fault has been reported.
    FaultyTable,
    /// The products and families whose rows of master data were skipped. They stand for no technology.
    Skipped(Vec<Word>),
}

/// A statement that a plant may hold once.
#[derive(Debug)]
pub enum Setting {
    Plant(Word),
    Time(Word),
    Start(Placed<WrittenDate>),
    Zone(Word),
    Dates(DateOrder),
    Minimise(Vec<Objective>),
    Preemptive(bool),
    Split(bool),
    Pause(bool),
}

#[derive(Debug)]
pub struct ProductLine {
    pub name: Word,
    pub may_pause: Option<bool>,
    /// Declared by a table, so that no typed `tech` belongs to it.
    pub is_listed: bool,
    pub clauses: Clauses,
}

#[derive(Debug)]
pub struct OrderLine {
    pub name: Word,
    pub product: Word,
    pub clauses: Clauses,
}

/// What an order, or a product's own volume, asks for.
#[derive(Debug, Default)]
pub struct Clauses {
    pub volume: Option<f64>,
    pub may_split: Option<bool>,
    pub release: Option<Placed<Moment>>,
    pub deadline: Option<Placed<Moment>>,
    pub due: Option<Placed<Moment>>,
    pub weight: Option<Placed<f64>>,
    pub after: Vec<Word>,
    pub wait: Option<Placed<Duration>>,
}

#[derive(Debug, Clone)]
pub struct TechLine {
    /// `None` for the product above.
    pub product: Option<Word>,
    pub name: Option<Word>,
    pub rate: Placed<Rate>,
    pub min_volume: f64,
    /// Empty after a fault.
    pub machines: Vec<MachineTerm>,
}

/// So much volume in so much time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rate {
    pub volume: f64,
    pub time: Duration,
}

impl Rate {
    pub fn per(volume: f64, unit: Option<TimeUnit>) -> Self {
        Self { volume, time: Duration { value: 1.0, unit } }
    }
}

/// A piece of what follows `on`. Only the declared names tell whether `or` is a machine.
#[derive(Debug, Clone)]
pub enum MachineTerm {
    Name(Word),
    Or(Word),
    Group(Vec<MachineTerm>),
}

#[derive(Debug)]
pub enum SetupSource {
    Pairs {
        from: Selection,
        to: Selection,
        both_ways: bool,
        setup: WrittenSetup,
    },
    Matrix(Matrix),
    File(Box<TableLine>),
    /// A `File` once it is open.
    Sheet(Box<OpenTable>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum WrittenSetup {
    Takes(Duration),
    Forbidden,
}

#[derive(Debug, Default)]
pub struct Matrix {
    pub columns: Vec<Word>,
    pub rows: Vec<MatrixRow>,
}

#[derive(Debug)]
pub struct MatrixRow {
    pub label: Word,
    /// One for each column; `None` sets nothing.
    pub cells: Vec<Option<WrittenSetup>>,
}

impl Statement {
    pub fn table_line(&self) -> Option<&TableLine> {
        match &self.kind {
            StatementKind::Table(line) | StatementKind::Setup { source: SetupSource::File(line), .. } => Some(line),
            _ => None,
        }
    }

    /// The machines that the statement uses by name.
    pub fn machines(&self) -> Vec<&Word> {
        match (&self.kind, self.kind.machines_ruled()) {
            (StatementKind::Tech(line), _) => MachineTerm::names(&line.machines),
            (StatementKind::Setup { machines: Selection::Named(words), .. }, _)
            | (_, Some(Selection::Named(words))) => words.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// Every date in the statement.
    pub fn dates(&self) -> Vec<WrittenDate> {
        let of_clauses = |clauses: &Clauses| {
            [&clauses.release, &clauses.deadline, &clauses.due].into_iter().flatten().map(|time| time.value).collect()
        };
        let moments: Vec<Moment> = match &self.kind {
            StatementKind::Setting(Setting::Start(date)) => vec![Moment::Date(date.value)],
            StatementKind::Product(line) => of_clauses(&line.clauses),
            StatementKind::Order(line) => of_clauses(&line.clauses),
            StatementKind::Available { time, .. } => vec![time.value],
            StatementKind::Down { from, to, .. } => vec![from.value, to.value],
            _ => Vec::new(),
        };
        moments
            .into_iter()
            .filter_map(|moment| if let Moment::Date(date) = moment { Some(date) } else { None })
            .collect()
    }
}

impl MachineTerm {
    pub fn names(terms: &[Self]) -> Vec<&Word> {
        let mut names = Vec::new();
        for term in terms {
            match term {
                Self::Name(word) => names.push(word),
                Self::Group(terms) => names.extend(Self::names(terms)),
                Self::Or(_) => {}
            }
        }
        names
    }

    /// Of its first word.
    pub fn span(&self) -> Span {
        match self {
            Self::Name(word) | Self::Or(word) => word.span.clone(),
            Self::Group(terms) => terms.first().map_or(0..0, Self::span),
        }
    }
}

impl Clauses {
    /// Where a clause on the order's timing stands, if there is one.
    pub fn first_on_timing(&self) -> Option<&Span> {
        let moments = [&self.release, &self.deadline, &self.due].into_iter().flatten().map(|moment| &moment.span);
        let others = [self.weight.as_ref().map(|weight| &weight.span), self.wait.as_ref().map(|wait| &wait.span)];
        moments.chain(self.after.first().map(|word| &word.span)).chain(others.into_iter().flatten()).next()
    }
}

impl StatementKind {
    /// The machines that a rule on their state or working time is for.
    pub fn machines_ruled(&self) -> Option<&Selection> {
        match self {
            Self::Initial { machines, .. }
            | Self::Available { machines, .. }
            | Self::Down { machines, .. }
            | Self::Shifts { machines, .. } => Some(machines),
            _ => None,
        }
    }
}
