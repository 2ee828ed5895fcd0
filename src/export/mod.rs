//! A plant written out, as text or as a workbook. Each reads back as the same plant.

mod text;
mod times;
mod workbook;
