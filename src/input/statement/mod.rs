//! What a plant's text or its tables say, before names are resolved and units converted.

mod days;
mod past;
mod products;
mod setups;
mod supplies;
mod table;

use std::ops::Range;

pub use days::Days;
pub use past::{DoneLine, PastLine};
pub use products::{
    Clauses, Details, DetailsLine, MachineTerm, OrderLine, ProductLine, Rate, StepLine, TechLine, WrittenSpeed,
};
pub use setups::{Change, Matrix, MatrixRow, SetupSource, WrittenSetup};
pub use supplies::{ResourceLine, StockLine, WrittenNeed};
pub use table::{Filter, Groups, OpenTable, TableKind, TableLine};

use crate::input::text::date::{DateOrder, WrittenDate};
use crate::input::text::diagnostic::Span;
use crate::input::text::duration::Duration;
use crate::plant::Objective;

/// What a line of text, or a row of settings, may begin with.
pub fn statement_keywords() -> impl Iterator<Item = &'static str> {
    const KEYWORDS: &str = "plant time start zone dates minimise minimize preemptive split pause machines resource \
                            stock receipt product step tech has uses yields order family setup initial available \
                            down shifts table now done running frozen waive";
    KEYWORDS.split(' ')
}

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
    Step(Box<StepLine>),
    Tech(TechLine),
    Details(Box<DetailsLine>),
    Resource(ResourceLine),
    Stock(StockLine),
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
    /// This and the shifts may name resources too, though `*` is the machines.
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
    /// `hours` are in minutes since midnight. Unless a shift ends after it begins, it ends on the next day.
    DatedShifts {
        machines: Selection,
        days: Placed<Vec<Days>>,
        hours: Vec<(u32, u32)>,
    },
    Past(Box<PastLine>),
    Table(Box<TableLine>),
    /// A `table` line whose fault has been reported.
    FaultyTable,
    /// The products, families and machines whose rows of master data were skipped. They stand for no technology.
    Skipped {
        labels: Vec<Word>,
        machines: Vec<Word>,
    },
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
            (StatementKind::Order(line), _) => line.clauses.on.iter().collect(),
            (StatementKind::Product(line), _) => line.clauses.on.iter().collect(),
            (StatementKind::Setup { machines: Selection::Named(words), .. }, _)
            | (_, Some(Selection::Named(words))) => words.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// Every date in the statement.
    pub fn dates(&self) -> Vec<WrittenDate> {
        let of_clauses = |clauses: &Clauses| clauses.moments().map(|time| time.value).collect();
        let moments: Vec<Moment> = match &self.kind {
            StatementKind::Setting(Setting::Start(date)) => vec![Moment::Date(date.value)],
            StatementKind::Product(line) => of_clauses(&line.clauses),
            StatementKind::Order(line) => of_clauses(&line.clauses),
            StatementKind::Available { time, .. } => vec![time.value],
            StatementKind::Down { from, to, .. } => vec![from.value, to.value],
            StatementKind::Stock(line) => line.at.iter().map(|time| time.value).collect(),
            StatementKind::DatedShifts { days, .. } => {
                days.value.iter().flat_map(|days| [days.first, days.last]).map(Moment::Date).collect()
            }
            _ => Vec::new(),
        };
        moments
            .into_iter()
            .filter_map(|moment| if let Moment::Date(date) = moment { Some(date) } else { None })
            .collect()
    }
}

impl StatementKind {
    /// The machines that a rule on their state or working time is for.
    pub fn machines_ruled(&self) -> Option<&Selection> {
        match self {
            Self::Initial { machines, .. }
            | Self::Available { machines, .. }
            | Self::Down { machines, .. }
            | Self::Shifts { machines, .. }
            | Self::DatedShifts { machines, .. } => Some(machines),
            _ => None,
        }
    }
}
