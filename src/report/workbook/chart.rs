//! The Gantt chart in coloured cells, which every spreadsheet shows and prints.

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

use super::sheet::{ALERT_INK, FAINT_INK, HEADER_FILL, printable_sheet};
use crate::report::digest::Digest;
use crate::report::timeline::{Gauge, Lane, MarkKind, Symbol, Timeline};
use crate::schedule::RunId;
use crate::wording::number;

/// So many columns of so many pixels fill a screen, or a sheet of paper at a size that can be read.
const COLUMNS: usize = 300;
const COLUMN_PIXELS: u32 = 4;
const SETUP_FILL: u32 = 0x566573;
const FIRST_LANE_ROW: u32 = 2;

#[derive(Clone, Copy, PartialEq)]
enum Slice {
    Idle,
    Stop,
    Setup,
    Run(RunId),
}

pub fn sheet(digest: &Digest) -> Result<Worksheet, XlsxError> {
    let (timeline, mut sheet) = (Timeline::new(digest), printable_sheet("Chart", digest)?);
    sheet.set_screen_gridlines(false).set_print_gridlines(false).set_column_width(0, 16)?;
    sheet.set_column_range_width_pixels(1, COLUMNS as u16, COLUMN_PIXELS)?;
    sheet.set_freeze_panes(FIRST_LANE_ROW, 1)?.set_repeat_rows(1, 1)?;
    sheet.write_string_with_format(
        0,
        0,
        format!("{}: {}", digest.plant.name, digest.subtitle()),
        &Format::new().set_bold(),
    )?;
    axis(&mut sheet, &timeline)?;
    let mut row = FIRST_LANE_ROW;
    for own in timeline.lanes() {
        lane(&mut sheet, row, &timeline, &own)?;
        row += 1;
    }
    for own in timeline.gauges() {
        gauge(&mut sheet, row, &timeline, &own)?;
        row += 1;
    }
    legend(&mut sheet, row + 1, &timeline)?;
    Ok(sheet)
}

fn column(timeline: &Timeline, time: f64) -> usize {
    (timeline.share(time) * COLUMNS as f64).round() as usize
}

fn small() -> Format {
    Format::new().set_font_size(9).set_align(FormatAlign::Center).set_align(FormatAlign::VerticalCenter)
}

/// One cell, or several as one, from the chart's column `first` on.
fn block(
    sheet: &mut Worksheet,
    row: u32,
    (first, width): (usize, usize),
    text: &str,
    format: &Format,
) -> Result<(), XlsxError> {
    let (first, last) = (first as u16 + 1, (first + width) as u16);
    if width > 1 {
        sheet.merge_range(row, first, row, last, text, format).map(drop)
    } else {
        sheet.write_string_with_format(row, first, text, format).map(drop)
    }
}

/// Equal neighbours, each with its first column and its width.
fn blocks<T: PartialEq + Copy>(slices: &[T]) -> impl Iterator<Item = (T, (usize, usize))> {
    let widths = slices.chunk_by(|a, b| a == b);
    widths.scan(0, |first, same| Some((same[0], (std::mem::replace(first, *first + same.len()), same.len()))))
}

fn axis(sheet: &mut Worksheet, timeline: &Timeline) -> Result<(), XlsxError> {
    let format = small().set_align(FormatAlign::Left).set_bold().set_border_left(FormatBorder::Thin);
    let mut ticks = timeline.ticks(14);
    ticks.dedup_by_key(|(time, _)| column(timeline, *time));
    let edges: Vec<usize> = ticks.iter().map(|&(time, _)| column(timeline, time)).chain([COLUMNS]).collect();
    for ((_, label), edges) in ticks.iter().zip(edges.windows(2)).filter(|(_, edges)| edges[0] < edges[1]) {
        block(sheet, 1, (edges[0], edges[1] - edges[0]), label, &format)?;
    }
    Ok(())
}

fn name(sheet: &mut Worksheet, row: u32, name: &str, height: f64) -> Result<(), XlsxError> {
    let format = Format::new().set_bold().set_shrink().set_align(FormatAlign::VerticalCenter);
    sheet.set_row_height(row, height)?.write_string_with_format(row, 0, clipped(name), &format).map(drop)
}

fn clipped(text: &str) -> String {
    text.chars().take(200).collect()
}

/// A name stands upright in a bar that is too narrow for it.
fn lane(sheet: &mut Worksheet, row: u32, timeline: &Timeline, lane: &Lane) -> Result<(), XlsxError> {
    const NARROWEST_WITH_A_NAME: usize = 3;
    let (digest, mut slices) = (timeline.digest, [Slice::Idle; COLUMNS]);
    for mark in &lane.marks {
        let slice = match mark.kind {
            MarkKind::Stop | MarkKind::Pause(_) => Slice::Stop,
            MarkKind::Setup { .. } => Slice::Setup,
            MarkKind::Work(run) => Slice::Run(run),
            MarkKind::PassThrough(_)
            | MarkKind::Overdue(_)
            | MarkKind::Campaign(_)
            | MarkKind::Done(_)
            | MarkKind::Frozen(_) => continue,
        };
        slices[column(timeline, mark.span.start)..column(timeline, mark.span.end)].fill(slice);
    }
    name(sheet, row, &lane.name, 48.0)?;
    let framed = small().set_border(FormatBorder::Thin).set_border_color(0xffffff);
    for (slice, place @ (_, width)) in blocks(&slices) {
        match slice {
            Slice::Idle => {}
            Slice::Stop => block(sheet, row, place, "", &framed.clone().set_background_color(HEADER_FILL))?,
            Slice::Setup => block(sheet, row, place, "", &framed.clone().set_background_color(SETUP_FILL))?,
            Slice::Run(run) => {
                let (colour, name) =
                    (timeline.run_colour(run), digest.plant.orders[digest.run(run).order].name.to_string());
                let mut format = framed.clone().set_background_color(colour.rgb()).set_shrink();
                format = format.set_font_color(if colour.is_dark() { 0xffffff } else { 0x14202b });
                if 2 * name.width() > width && name.width() > 2 {
                    format = format.set_rotation(90);
                }
                if digest.run_late_by(run).is_some() {
                    format = format.set_border_bottom(FormatBorder::Thick).set_border_bottom_color(ALERT_INK);
                }
                let name = if width >= NARROWEST_WITH_A_NAME { clipped(&name) } else { String::new() };
                block(sheet, row, place, &name, &format)?;
            }
        }
    }
    Ok(())
}

/// The darker, the higher.
fn gauge(sheet: &mut Worksheet, row: u32, timeline: &Timeline, gauge: &Gauge) -> Result<(), XlsxError> {
    const SHADES: [[u32; 4]; 2] = [[0xdce7f3, 0xb8cee6, 0x94b5d8, 0x6f9bcb], [0xe3f1e9, 0xc7e3d4, 0xabd5be, 0x8fc7a8]];
    name(sheet, row, &gauge.name, 20.0)?;
    for (level, place) in blocks(&timeline.slices(gauge, COLUMNS)).filter(|&(level, _)| level > 0.0) {
        let shade = SHADES[usize::from(gauge.is_stock)][((4.0 * gauge.height(level)).ceil() as usize).clamp(1, 4) - 1];
        let text = Some(number(level)).filter(|text| 2 * text.len() <= place.1).unwrap_or_default();
        block(sheet, row, place, &text, &small().set_background_color(shade))?;
    }
    Ok(())
}

fn legend(sheet: &mut Worksheet, first_row: u32, timeline: &Timeline) -> Result<(), XlsxError> {
    const IN_A_ROW: usize = 6;
    let entries = timeline.legend().into_iter().filter_map(|(symbol, label)| {
        let swatch = match symbol {
            Symbol::Product(colour) => Format::new().set_background_color(colour.rgb()),
            Symbol::Setup => Format::new().set_background_color(SETUP_FILL),
            Symbol::Stop | Symbol::Fold => Format::new().set_background_color(HEADER_FILL),
            Symbol::Late => Format::new().set_border_bottom(FormatBorder::Thick).set_border_bottom_color(ALERT_INK),
            Symbol::None => Format::new(),
            Symbol::Pause | Symbol::PassThrough | Symbol::Bound | Symbol::Now | Symbol::Done | Symbol::Frozen => {
                return None;
            }
        };
        Some((swatch, label))
    });
    let words = small().set_align(FormatAlign::Left).set_font_color(FAINT_INK).set_shrink();
    for (index, (swatch, label)) in entries.enumerate() {
        let (row, first) = (first_row + (index / IN_A_ROW) as u32, index % IN_A_ROW * (COLUMNS / IN_A_ROW));
        block(sheet, row, (first, 4), "", &swatch)?;
        block(sheet, row, (first + 4, COLUMNS / IN_A_ROW - 4), &clipped(&label), &words)?;
    }
    Ok(())
}
