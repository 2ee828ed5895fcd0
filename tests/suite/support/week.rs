//! A bottling plant's week of any size, with a schedule from a plain rule, so that no search decides a view.

use std::fmt::Write;

use super::Folder;
use super::tiny::Dice;

const LINES: usize = 6;
const FLAVOURS: [&str; 12] = [
    "Cola",
    "Cola Zero",
    "Lemonade",
    "Orange",
    "Tonic",
    "Ginger Ale",
    "Still Water",
    "Sparkling Water",
    "Iced Tea",
    "Apple Spritzer",
    "Bitter Lemon",
    "Root Beer",
];
/// All times are in minutes from Monday 06:00.
const DAY: usize = 24 * 60;
const SHIFT: usize = 16 * 60;
const SETUP: usize = 30;
/// The second line is down on Wednesday from 12:00 to 18:00.
const DOWN: std::ops::Range<usize> = 2 * DAY + 360..2 * DAY + 720;

struct Order {
    number: usize,
    product: usize,
    /// Each line fills one unit a minute.
    volume: usize,
    due_day: usize,
}

fn works(line: usize, minute: usize) -> bool {
    minute % DAY < SHIFT && minute / DAY % 7 < 6 && !(line == 1 && DOWN.contains(&minute))
}

/// When so much work that is ready at `ready` starts and ends.
fn place(line: usize, ready: usize, work: usize) -> (usize, usize) {
    let minutes: Vec<usize> = (ready..).filter(|&minute| works(line, minute)).take(work).collect();
    (minutes[0], minutes[work - 1] + 1)
}

fn plant(orders: &[Order]) -> String {
    let mut text = String::from(
        "plant \"Riverside Bottling\"\ntime min\nstart 2027-01-04 06:00\nsplit no\nmachines L1 L2 L3 L4 L5 \"Can line\"\n\
         shifts *: mon-sat 06:00-22:00\ndown L2 from 2027-01-06 12:00 to 2027-01-06 18:00\nsetup *: * -> * 30\n",
    );
    for (product, name) in FLAVOURS.iter().enumerate() {
        writeln!(text, "product \"{name}\"\n  tech rate 1 on \"{}\"", line_name(product % LINES)).unwrap();
        writeln!(text, "  tech rate 0.5 on \"{}\"", line_name((product + 1) % LINES)).unwrap();
    }
    for Order { number, product, volume, due_day } in orders {
        let due = due_day * DAY + SHIFT;
        writeln!(text, "order SO-{number} \"{}\" volume {volume} due {due}", FLAVOURS[*product]).unwrap();
    }
    text
}

fn line_name(line: usize) -> String {
    if line + 1 == LINES { "Can line".into() } else { format!("L{}", line + 1) }
}

/// Each product on its own line, by due date.
fn schedule(orders: &mut [Order]) -> String {
    orders.sort_by_key(|order| (order.due_day, order.product));
    let mut lines: [(usize, Option<usize>); LINES] = Default::default();
    let mut csv = String::from("order,technology,start,end\n");
    for order in orders {
        let line = order.product % LINES;
        let (free, set_for) = lines[line];
        let ready = if set_for.is_some_and(|other| other != order.product) { place(line, free, SETUP).1 } else { free };
        let (start, end) = place(line, ready, order.volume);
        lines[line] = (end, Some(order.product));
        writeln!(csv, "SO-{},{}.{},{start},{end}", order.number, FLAVOURS[order.product], line_name(line)).unwrap();
    }
    csv
}

/// Holds `plant.sch` and `runs.csv`. About 300 orders fill the week; they are called SO-1001 and so on.
pub fn week(size: usize) -> Folder {
    let mut dice = Dice::new(7);
    let days = size.div_ceil(50);
    let order = |index: usize| Order {
        number: 1001 + index,
        product: dice.below(FLAVOURS.len()),
        volume: 30 + 5 * dice.below(26),
        due_day: dice.below(days),
    };
    let mut orders: Vec<Order> = (0..size).map(order).collect();
    let folder = Folder::with_plant(&plant(&orders));
    folder.write("runs.csv", schedule(&mut orders));
    folder
}
