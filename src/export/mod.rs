//! A plant written out, as text or as a workbook. Each reads back as the same plant.

mod past;
mod text;
mod times;
mod workbook;
