//! Small sets of indices, one bit each.

use std::ops::{BitAnd, BitOr, Sub};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct Set(u128);

impl Set {
    pub const CAPACITY: usize = 128;
    pub const EMPTY: Self = Self(0);

    /// All indices below `end`.
    pub fn below(end: usize) -> Self {
        Self(if end < Self::CAPACITY { (1 << end) - 1 } else { u128::MAX })
    }

    pub fn with(self, index: usize) -> Self {
        Self(self.0 | 1 << index)
    }

    pub fn without(self, index: usize) -> Self {
        Self(self.0 & !(1 << index))
    }

    pub fn contains(self, index: usize) -> bool {
        self.0 >> index & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn is_subset(self, other: Self) -> bool {
        (self - other).is_empty()
    }

    pub fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    pub fn first(self) -> Option<usize> {
        (!self.is_empty()).then(|| self.0.trailing_zeros() as usize)
    }

    /// Each index less `step`. Those below `step` drop out.
    pub fn lowered(self, step: usize) -> Self {
        Self(self.0.checked_shr(step as u32).unwrap_or(0))
    }

    /// In rising order.
    pub fn iter(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let first = self.first()?;
            self.0 &= self.0 - 1;
            Some(first)
        })
    }

    pub fn filter(self, mut is_kept: impl FnMut(usize) -> bool) -> Self {
        self.iter().filter(|&index| is_kept(index)).collect()
    }

    pub fn sum(self, values: &[f64]) -> f64 {
        self.iter().map(|index| values[index]).sum()
    }

    /// Those of `sets` that are not empty and that no other holds, the largest first.
    pub fn maximal(sets: impl Iterator<Item = Self>) -> Vec<Self> {
        let mut sets: Vec<Self> = sets.filter(|set| !set.is_empty()).collect();
        sets.sort_by_key(|set| std::cmp::Reverse(set.len()));
        let mut maximal: Vec<Self> = Vec::new();
        for set in sets {
            if !maximal.iter().any(|&larger| set.is_subset(larger)) {
                maximal.push(set);
            }
        }
        maximal
    }

    /// Infinite for the empty set.
    pub fn least(self, value: impl Fn(usize) -> f64) -> f64 {
        self.iter().map(value).fold(f64::INFINITY, f64::min)
    }
}

impl FromIterator<usize> for Set {
    fn from_iter<I: IntoIterator<Item = usize>>(indices: I) -> Self {
        indices.into_iter().fold(Self::EMPTY, Self::with)
    }
}

impl BitAnd for Set {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Set {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Sub for Set {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
