//! The units that headings name.

use crate::plant::TimeUnit;

/// Units that convert into each other, with the kilograms or litres in one.
const MASSES: [(&str, f64); 4] =
    [("g gram grams", 1e-3), ("kg kgs kilos kilograms", 1.0), ("t tonne tonnes", 1e3), ("lb lbs pounds", 0.453_592_37)];
const CAPACITIES: [(&str, f64); 4] =
    [("ml", 1e-3), ("l litre litres liter liters ltr", 1.0), ("hl hectolitres hectoliters", 100.0), ("m3", 1e3)];
/// Units that do not, each with its spellings.
const COUNTS: [&str; 14] = [
    "cases case cs",
    "pallets pallet",
    "bottles bottle",
    "cans",
    "boxes box",
    "cartons carton",
    "bags bag",
    "packs pack",
    "batches batch",
    "rolls roll",
    "sheets sheet",
    "metres meters metre meter m",
    "tons ton",
    "gallons gallon gal",
];
/// These may stand for whatever the plant counts in.
const ANY_COUNT: &str = "units unit pcs pc pieces piece parts part items item each ea";
const OTHER_TIMES: &str = "week weeks wk shift shifts month months year years ms milliseconds mmss";

#[derive(Debug, Clone, PartialEq)]
pub enum Measure {
    Time(TimeUnit),
    /// Such as weeks or shifts, which only a plant with that `time` can use.
    OtherTime(String),
    Amount(Amount),
    Other,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Amount {
    pub name: &'static str,
    /// Amounts convert if they have this in common.
    dimension: &'static str,
    size: f64,
}

pub fn is_among(word: &str, spellings: &str) -> bool {
    spellings.split(' ').any(|spelling| spelling == word)
}

impl Measure {
    /// `word` is in lower case.
    pub fn parse(word: &str) -> Option<Self> {
        if let Some(unit) = TimeUnit::parse(word) {
            Some(Self::Time(unit))
        } else if is_among(word, OTHER_TIMES) {
            Some(Self::OtherTime(word.replace("mmss", "mm:ss")))
        } else if is_among(word, ANY_COUNT) {
            Some(Self::Other)
        } else {
            Amount::parse(word).map(Self::Amount)
        }
    }

    pub fn or_other(word: &str) -> Self {
        Self::parse(word).unwrap_or(Self::Other)
    }

    pub fn is_time(&self) -> bool {
        matches!(self, Self::Time(_) | Self::OtherTime(_))
    }

    pub fn amount(&self) -> Option<Amount> {
        if let Self::Amount(amount) = self { Some(*amount) } else { None }
    }
}

impl Amount {
    fn parse(word: &str) -> Option<Self> {
        let masses = MASSES.map(|(spellings, size)| (spellings, "mass", size));
        let capacities = CAPACITIES.map(|(spellings, size)| (spellings, "capacity", size));
        let mut all = masses.into_iter().chain(capacities).chain(COUNTS.map(|spellings| (spellings, spellings, 1.0)));
        let (spellings, dimension, size) = all.find(|(spellings, ..)| is_among(word, spellings))?;
        Some(Self { name: spellings.split(' ').next()?, dimension, size })
    }

    pub fn is_count(self) -> bool {
        !matches!(self.dimension, "mass" | "capacity") && !matches!(self.name, "tons" | "gallons")
    }

    /// How many of `other` make one of these, if that can be told.
    pub fn counted_in(self, other: Self) -> Option<f64> {
        (self.dimension == other.dimension).then(|| self.size / other.size)
    }
}
