//! What the colours and patterns mean, and what had no room.

use super::bars::{Area, FOLD_STYLE, SETUP_STYLE, STOP_STYLE, pass_through};
use super::labels::{fit, width};
use super::{ALERT, Drawing, FAINT_INK, LINE_HEIGHT, PADDING, TEXT_SIZE, text};
use crate::report::timeline::Symbol;

const SWATCH: Area = Area { x: 0.0, y: 0.0, width: 18.0, height: 12.0 };
const LONGEST_NAME: f64 = 220.0;

impl Drawing<'_> {
    pub(super) fn legend(&mut self) {
        let mut x = PADDING;
        self.y += 12.0;
        // These lines have labels of their own.
        for (symbol, label) in
            self.timeline.legend().into_iter().filter(|entry| !matches!(entry.0, Symbol::Bound | Symbol::Now))
        {
            let label = fit(&label, TEXT_SIZE, LONGEST_NAME);
            let indent = if symbol == Symbol::None { 0.0 } else { SWATCH.width + 6.0 };
            let entry_width = indent + width(&label, TEXT_SIZE);
            if x + entry_width > self.width() - PADDING {
                (x, self.y) = (PADDING, self.y + LINE_HEIGHT);
            }
            self.svg += &swatch(symbol, Area { x, y: self.y, ..SWATCH });
            self.svg += &(text(x + indent, self.y + 10.5, "class=\"legend\"", &label) + "\n");
            x += entry_width + 12.0;
        }
        self.y += 14.0;
        if !self.left_out.is_empty() {
            self.paragraph(&format!("Left out: {}.", self.left_out.join("; ")), FAINT_INK);
        }
    }
}

fn swatch(symbol: Symbol, area: Area) -> String {
    match symbol {
        Symbol::Product(colour) => area.rect(&format!("rx=\"2\" fill=\"{}\"", colour.hex())),
        Symbol::Setup => area.rect(SETUP_STYLE),
        Symbol::Stop => area.rect(STOP_STYLE),
        Symbol::Fold => area.rect(STOP_STYLE) + &area.rect(FOLD_STYLE),
        Symbol::Pause => area.rect(STOP_STYLE) + &area.band(4.0).rect(&format!("fill=\"{FAINT_INK}\"")),
        Symbol::Late => area.band(3.5).rect(&format!("fill=\"{ALERT}\"")),
        Symbol::PassThrough => pass_through(area.x + area.width / 2.0, area.y + 3.0, 11.0, "#fff"),
        Symbol::Done => area.rect(super::bars::DONE_STYLE),
        Symbol::Frozen => area.band(4.0).rect(&format!("fill=\"{}\"", super::bars::NOW_INK)),
        Symbol::Bound | Symbol::Now | Symbol::None => String::new(),
    }
}
