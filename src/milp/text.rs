//! A buffer for writing hundreds of megabytes of names and numbers.

use std::io::{self, Write};

use crate::wording::exact;

/// Small enough to stay in the processor's cache.
const BUFFER_SIZE: usize = 1 << 17;
const NUMBER_CACHE_BITS: u32 = 12;

pub struct TextOut<'a> {
    out: &'a mut dyn Write,
    buffer: Vec<u8>,
    /// A model repeats few numbers many times, and formatting one costs more than a look-up.
    numbers: Vec<(u64, String)>,
}

impl<'a> TextOut<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self {
            out,
            buffer: Vec::with_capacity(2 * BUFFER_SIZE),
            numbers: vec![(0, "0".into()); 1 << NUMBER_CACHE_BITS],
        }
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.buffer.extend_from_slice(text.as_bytes());
        self
    }

    pub fn integer(&mut self, value: usize) -> &mut Self {
        self.text(itoa::Buffer::new().format(value))
    }

    /// The shortest text that reads back exactly.
    pub fn number(&mut self, value: f64) -> &mut Self {
        let bits = value.to_bits();
        let slot = &mut self.numbers[(bits.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - NUMBER_CACHE_BITS)) as usize];
        if slot.0 != bits {
            *slot = (bits, exact(value));
        }
        self.buffer.extend_from_slice(slot.1.as_bytes());
        self
    }

    pub fn end_line(&mut self) -> io::Result<()> {
        self.buffer.push(b'\n');
        if self.buffer.len() >= BUFFER_SIZE {
            self.out.write_all(&self.buffer)?;
            self.buffer.clear();
        }
        Ok(())
    }

    pub fn line(&mut self, text: &str) -> io::Result<()> {
        self.text(text).end_line()
    }

    pub fn finish(self) -> io::Result<()> {
        self.out.write_all(&self.buffer)
    }
}
