//! What a planner needs to know to fill in each column.

use crate::input::statement::TableKind;

type Columns = &'static [(&'static str, &'static str)];

const MACHINES_FOR: &str = "A machine, several as in L1 | L2, or * for all.";

const ORDERS: Columns = &[
    ("order", "The order's name or number. Each row needs its own, or leave them all empty."),
    ("product", "What is ordered. It needs a row in the sheet `rates`."),
    ("volume", "How much, in the same unit as the rates."),
    ("release", "Optional. The order starts no earlier. A date alone is the beginning of that day."),
    ("due", "Optional. Finishing later is allowed, and counts as lateness. A date alone is the end of that day."),
    (
        "deadline",
        "Optional. Finishing later is not allowed: there is no plan if it cannot be kept. Mostly `due` is better.",
    ),
    ("weight", "Optional. Multiplies the order's lateness, so a higher one matters more. Empty is 1."),
    ("after", "Optional. Orders that must be finished first, as in A-1 | A-2. A product stands for all its orders."),
    ("wait", "Optional. The time that must pass after those orders, as for cooling: 2, 30 min or 1:30."),
    ("split", "Optional. `no` keeps the order on one line. Empty follows the sheet `settings`."),
    ("machine", "Optional. Where a step can use this machine, it must. L1 | L2 is either of the two."),
    ("at", "Optional. The order starts exactly then."),
    ("within", "Optional. The order starts at most this long after the orders in `after` end."),
    ("note", "Optional. Shown with the order in the plan, such as its customer."),
];

const RATES: Columns = &[
    ("product", "One row for each way to make a product. Rows of products without an order are skipped."),
    (
        "step",
        "Optional. Each order passes its product's steps in turn: by their numbers, or else as they stand here. Rows with the same step are alternatives.",
    ),
    ("machine", "L1 is one machine. Mixer + L1 holds both for the whole run. L1 | L2 is a choice of either."),
    ("rate", "The volume made in one unit of time. Or leave it empty, and give a duration."),
    ("duration", "In place of a rate: the time of a run whatever its volume, or of one batch."),
    ("batch size", "Optional. The duration counts for each batch of this size that is begun."),
    ("fixed time", "Optional. Added to every run. An ERP calls it setup time."),
    ("wait", "Optional. The time that must pass after the step before, as for cooling: 2, 30 min or 1:30."),
    ("within", "Optional. The step starts at most this long after the step before ends."),
    ("needs", "Optional. What a run holds from the sheet `resources`, as in 2 Operators, Mould."),
    ("technology", "Optional. A name for this way to make the product. Needed only for two ways on the same machines."),
    ("min", "Optional. The least volume that one run makes."),
    ("family", "Optional. A group of products, which the sheet `changeovers` can name for them all."),
    ("pause", "Optional. `no` if a run of the product cannot be interrupted by a night or a stop."),
];

const CHANGEOVERS: Columns = &[
    ("machine", MACHINES_FOR),
    ("from", "The product or family that ran before. * is any, and `clean` is a machine that has not run yet."),
    ("to", "The product or family that runs next. * is any. A row with names overrides one with *."),
    ("time", "How long the changeover takes: 0.5, 30 min or 0:30. `x` forbids it. A pair without a row takes no time."),
    (
        "attribute",
        "Optional. A column of the sheet `products`. Then `from` and `to` are its values, and * is any other value.",
    ),
];

const MACHINES: Columns = &[
    ("machine", "A line, a tank or anything else that serves one run at a time."),
    ("initial", "Optional. The product that the machine is set for at the start. Empty is `clean`."),
    ("available", "Optional. The machine does nothing before this date and time."),
    ("group", "Optional. A name for like machines. In the sheet `rates` it is a choice of any of them."),
];

const DOWNTIME: Columns = &[
    ("machine", MACHINES_FOR),
    ("from", "When the stop begins. A date alone is the beginning of that day."),
    ("to", "When the stop ends. A date alone is the end of that day."),
];

const SHIFTS: Columns = &[
    ("machine", "A machine, several as in L1 | L2, or * for all. One without any shift works at all hours."),
    ("days", "The days on which the shift begins, as in mon-fri or sat sun. It repeats every week."),
    ("from", "When the shift begins, as in 06:00."),
    ("to", "When it ends. 22:00 to 06:00 ends on the next day. Several rows add up."),
    ("date", "In place of days, as for overtime: 2027-03-13, or 2027-03-15 to 2027-03-19."),
];

const PRODUCTS: Columns = &[
    ("product", "Optional sheet. Add a column for each attribute that changeovers go by, such as colour or bottle."),
    ("step", "Optional. The row's attributes are those of this step alone."),
];

pub const ATTRIBUTE: &str = "An attribute, which the sheet `changeovers` can name.";

const RESOURCES: Columns = &[
    (
        "resource",
        "Optional sheet. A crew or a tool, which `needs` in the sheet `rates` names. It may have shifts and downtime.",
    ),
    ("units", "How many there are. Empty is 1."),
    ("kept", "Optional. `yes` if a run keeps its units while it pauses, as it keeps a mould."),
    ("setups", "Optional. The machines on which each changeover needs one unit, as in L1 | L2, or * for all."),
];

const STOCK: Columns = &[
    ("item", "Optional sheet. What the sheet `materials` uses. Several rows add up."),
    ("quantity", "How much there is, or how much arrives."),
    ("date", "Optional. When it arrives. Empty is the start."),
];

const PROGRESS: Columns = &[
    ("order", "Optional sheet. What was really made, where that differs from the plan."),
    ("step", "Optional. Empty is the last. The steps before it count as done."),
    ("done", "How much has been made since the plant's start, or all."),
];

const MATERIALS: Columns = &[
    ("product", "Optional sheet. One row for each item that the product uses."),
    ("step", "Optional. The step that uses it. Empty is the first."),
    ("item", "An item of the sheet `stock`, or another product."),
    ("quantity", "How much is used for each unit of the order's volume, all when the step starts."),
    ("yields", "In place of a quantity: how much the step adds to the stock for each unit, when it ends."),
];

const SETTINGS: Columns = &[
    ("setting", "A keyword of the plant language."),
    ("value", "Its value. A setting without one keeps its default."),
    ("note", "For you. It is not read."),
];

pub fn columns(kind: TableKind) -> Columns {
    match kind {
        TableKind::Orders => ORDERS,
        TableKind::Rates => RATES,
        TableKind::Changeovers => CHANGEOVERS,
        TableKind::Machines => MACHINES,
        TableKind::Downtime => DOWNTIME,
        TableKind::Shifts => SHIFTS,
        TableKind::Products => PRODUCTS,
        TableKind::Resources => RESOURCES,
        TableKind::Stock => STOCK,
        TableKind::Materials => MATERIALS,
        TableKind::Progress => PROGRESS,
        TableKind::Settings => SETTINGS,
    }
}

pub fn holds_names(kind: TableKind, heading: &str) -> bool {
    matches!(heading, "order" | "product" | "machine" | "after" | "technology" | "family" | "initial")
        || matches!(heading, "step" | "needs" | "group" | "resource" | "setups" | "item" | "note")
            && kind != TableKind::Settings
        || kind == TableKind::Products
        || (kind == TableKind::Changeovers && matches!(heading, "from" | "to"))
}

pub fn setting(keyword: &str) -> &'static str {
    match keyword {
        "plant" => "The name on the reports.",
        "time" => "The unit of rates and plain durations: s, min, h or d.",
        "start" => "When the plan begins. Dates and shifts need it.",
        "zone" => "Optional, as in Europe/Berlin: makes clock changes count.",
        "minimise" => "Some of lateness, makespan and setups, the most important first. Empty is that order.",
        "split" => "`no` keeps each order on one line, unless its row says otherwise. Empty is yes.",
        "preemptive" => "`yes` lets an order be interrupted for another and taken up again. Empty is no.",
        _ => "",
    }
}
