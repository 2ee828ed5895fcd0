//! The numbers that a plant may hold.

/// What a number in a plant stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    Volume,
    Rate,
    Setup,
    Time,
    /// Negative for an order that is overdue at the start.
    Due,
    Weight,
}

impl Quantity {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Volume => "a volume",
            Self::Rate => "a rate",
            Self::Setup => "a setup time",
            Self::Time | Self::Due => "a time",
            Self::Weight => "a weight",
        }
    }

    /// The range keeps every sum and quotient of a plant's numbers finite.
    pub fn check(self, value: f64) -> Result<f64, String> {
        let noun = self.noun();
        match self {
            Self::Rate if value <= 0.0 => Err(format!("{noun} must be positive")),
            _ if value < 0.0 && self != Self::Due => Err(format!("{noun} cannot be negative")),
            _ if value != 0.0 && !(1e-30..=1e30).contains(&value.abs()) => {
                Err(format!("{noun} must lie between 1e-30 and 1e30; use another unit"))
            }
            _ => Ok(value),
        }
    }
}
