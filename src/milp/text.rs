//! A buffer for writing hundreds of megabytes of names and numbers.

use std::io::{self, Write};

use crate::wording::exact;

/// Small enough to stay in the processor's cache.
const BUFFER_SIZE: usize = 1 << 17;
const NUMBER_CACHE_BITS: u32 = 12;
/// Holds any number, and any name that the limits on plants allow.
const WORD_SIZE: usize = 32;

/// A short text, padded: copying a fixed size and cutting it back is several times quicker than `memcpy`.
#[derive(Debug, Clone, Copy)]
pub struct Word {
    bytes: [u8; WORD_SIZE],
    length: u8,
}

impl Word {
    pub fn new(text: &str) -> Self {
        let mut bytes = [b' '; WORD_SIZE];
        bytes[..text.len()].copy_from_slice(text.as_bytes());
        Self { bytes, length: text.len() as u8 }
    }

    /// Filled with spaces, or cut, to `width`.
    pub fn with_width(self, width: u8) -> Self {
        Self { length: width, ..self }
    }
}

pub struct TextOut<'a> {
    out: &'a mut dyn Write,
    buffer: Vec<u8>,
    /// A model repeats few numbers many times, and formatting one costs more than a look-up.
    numbers: Vec<Option<(u64, Word)>>,
}

impl<'a> TextOut<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self { out, buffer: Vec::with_capacity(2 * BUFFER_SIZE), numbers: vec![None; 1 << NUMBER_CACHE_BITS] }
    }

    #[inline(always)]
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.buffer.extend_from_slice(text.as_bytes());
        self
    }

    #[inline(always)]
    pub fn word(&mut self, word: &Word) -> &mut Self {
        let end = self.buffer.len() + usize::from(word.length);
        self.buffer.extend_from_slice(&word.bytes);
        self.buffer.truncate(end);
        self
    }

    #[inline(always)]
    pub fn integer(&mut self, value: usize) -> &mut Self {
        if !(1..100_000_000).contains(&value) {
            return self.text(&value.to_string());
        }
        // All eight digits at once, one to a byte: split into fours, then twos, then ones.
        let fours = (value / 10_000) as u64 | ((value % 10_000) as u64) << 32;
        let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
        let twos = hundreds | (fours - 100 * hundreds) << 16;
        let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
        let digits = tens | (twos - 10 * tens) << 8;
        let zeros = digits.trailing_zeros() / 8;
        let end = self.buffer.len() + 8 - zeros as usize;
        self.buffer.extend_from_slice(&((digits | 0x3030_3030_3030_3030) >> (8 * zeros)).to_le_bytes());
        self.buffer.truncate(end);
        self
    }

    /// The shortest text that reads back exactly.
    #[inline(always)]
    pub fn number(&mut self, value: f64) -> &mut Self {
        self.number_as(value, exact)
    }

    /// One file must spell all of its numbers in one way.
    #[inline(always)]
    pub fn number_as(&mut self, value: f64, spell: fn(f64) -> String) -> &mut Self {
        let bits = value.to_bits();
        let slot = &mut self.numbers[(bits.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - NUMBER_CACHE_BITS)) as usize];
        let word = match slot {
            Some((cached, word)) if *cached == bits => *word,
            _ => slot.insert((bits, Word::new(&spell(value)))).1,
        };
        self.word(&word)
    }

    #[inline(always)]
    pub fn end_line(&mut self) -> io::Result<()> {
        self.buffer.push(b'\n');
        if self.buffer.len() >= BUFFER_SIZE { self.flush() } else { Ok(()) }
    }

    pub fn line(&mut self, text: &str) -> io::Result<()> {
        self.text(text).end_line()
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(&self.buffer)?;
        self.buffer.clear();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_and_numbers_read_back_exactly() {
        let integers = (0..20_000).chain((0..120_000_000).step_by(9_973)).chain([99_999_999, 100_000_000]);
        let numbers = [1.0 / 3.0, -2.2250738585072014e-308, f64::MAX, 1e-7, 123456.789, -0.000012345678901234567, 1e21];
        let mut bytes = Vec::new();
        let mut out = TextOut::new(&mut bytes);
        integers.clone().try_for_each(|value| out.integer(value).end_line()).unwrap();
        numbers.iter().try_for_each(|&value| out.number(value).end_line()).unwrap();
        out.flush().unwrap();
        let mut lines = str::from_utf8(&bytes).unwrap().lines();
        integers.for_each(|value| assert_eq!(lines.next().unwrap(), value.to_string()));
        assert_eq!(lines.map(|line| line.parse().unwrap()).collect::<Vec<f64>>(), numbers);
    }
}
