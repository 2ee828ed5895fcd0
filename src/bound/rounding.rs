//! Sums that know how far floating point may have put them off.
//!
//! Duals of 1e9 cancel in a bound of 0.3, and what is left of their rounding would be rounded up to a whole step.

use std::iter::Sum;
use std::ops::Add;

/// A term may have come from a few operations on numbers of its own size.
const ROUNDINGS_IN_A_TERM: f64 = 8.0;

/// A sum with a running error bound (Wilkinson).
#[derive(Debug, Clone, Copy, Default)]
pub struct Rounded {
    value: f64,
    error: f64,
}

impl Rounded {
    /// No more than the exact sum.
    pub fn low(self) -> f64 {
        self.value - self.error()
    }

    /// An infinite sum is exact.
    pub fn error(self) -> f64 {
        if self.value.is_finite() { self.error } else { 0.0 }
    }
}

impl Add<f64> for Rounded {
    type Output = Self;

    fn add(self, term: f64) -> Self {
        let value = self.value + term;
        Self { value, error: self.error + f64::EPSILON * (ROUNDINGS_IN_A_TERM * term.abs() + value.abs()) }
    }
}

impl Sum<f64> for Rounded {
    fn sum<I: Iterator<Item = f64>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}
