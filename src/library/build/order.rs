//! An order and its terms.

use crate::spelling::quoted;
use crate::wording::exact;

/// A volume of a product that is asked for.
#[derive(Debug, Clone)]
#[must_use]
pub struct Order {
    line: String,
    on: Vec<String>,
    after: Vec<String>,
}

impl Order {
    /// With no terms, it may be made at any time.
    pub fn new(name: &str, product: &str, volume: f64) -> Self {
        let line = format!("order {} {} volume {}", quoted(name), quoted(product), exact(volume));
        Self { line, on: Vec::new(), after: Vec::new() }
    }

    fn with(mut self, keyword: &str, value: &str) -> Self {
        self.line += &format!(" {keyword} {value}");
        self
    }

    /// No run starts earlier.
    pub fn release(self, time: f64) -> Self {
        self.with("release", &exact(time))
    }

    /// It is late if it ends later.
    pub fn due(self, time: f64) -> Self {
        self.with("due", &exact(time))
    }

    /// What each unit of its lateness counts as. The default is 1.
    pub fn weight(self, weight: f64) -> Self {
        self.with("weight", &exact(weight))
    }

    /// No run may end later.
    pub fn deadline(self, time: f64) -> Self {
        self.with("deadline", &exact(time))
    }

    /// Its first run starts exactly then.
    pub fn at(self, time: f64) -> Self {
        self.with("at", &exact(time))
    }

    /// Each step keeps to one technology.
    pub fn unsplit(self) -> Self {
        self.with("split", "no")
    }

    /// Shown with the order in every view.
    pub fn note(self, text: &str) -> Self {
        self.with("note", &quoted(text))
    }

    /// Where a step can use this machine, or another that is named so, it must.
    pub fn on(mut self, machine: &str) -> Self {
        self.on.push(quoted(machine));
        self
    }

    /// It starts only once that order has ended, and any other that is named so.
    pub fn after(mut self, order: &str) -> Self {
        self.after.push(quoted(order));
        self
    }

    pub(super) fn line(self) -> String {
        let list = |opening: &str, names: &[String], separator| match names {
            [] => String::new(),
            _ => format!(" {opening} {}", names.join(separator)),
        };
        self.line + &list("on", &self.on, " | ") + &list("after", &self.after, " ")
    }
}
