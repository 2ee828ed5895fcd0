//! What each table's columns hold, and the headings that they go by.

use super::guesses;
use super::heading::Heading;
use super::units::{Measure, is_among};
use crate::input::statement::TableKind;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Field {
    Order,
    Product,
    Volume,
    Release,
    Due,
    Deadline,
    Weight,
    After,
    Wait,
    Split,
    Machine,
    Rate,
    TimePerUnit,
    Technology,
    Min,
    Family,
    Pause,
    Capable,
    FromProduct,
    ToProduct,
    SetupTime,
    Allowed,
    Initial,
    Available,
    Days,
    From,
    To,
    Step,
    StepName,
    Within,
    FixedTime,
    BatchSize,
    Needs,
    Duration,
    At,
    Note,
    Unit,
    Group,
    Date,
    Attribute,
    Resource,
    Units,
    Kept,
    Setups,
    Item,
    Quantity,
    Yields,
    Done,
}

const PRODUCTS: &str = "product products sku skus item items article material part";
/// Words after a noun that change nothing, as in `line_id`.
const IDENTIFIERS: &str = "id ids code codes name names no nr num number ref key";
const LABELS: &str = "family group type technology tech job grade flavour flavor colour color format state";

/// The fields that a table needs, and those that it may have. Rates and changeovers need one more of the latter.
pub fn of(kind: TableKind) -> (&'static [Field], &'static [Field]) {
    use Field::*;
    match kind {
        TableKind::Orders => (&[Product, Volume], &[Order, Release, Due, Deadline, Weight, After, Wait, Split]),
        TableKind::Rates => (&[Product, Machine], &[Rate, TimePerUnit, Technology, Min, Family, Pause, Capable]),
        TableKind::Changeovers => (&[FromProduct, ToProduct], &[SetupTime, Machine, Allowed]),
        TableKind::Machines => (&[Machine], &[Initial, Available]),
        TableKind::Downtime => (&[Machine, From, To], &[]),
        TableKind::Shifts => (&[Machine, Days, From, To], &[]),
        TableKind::Products => (&[Product], &[]),
        TableKind::Resources => (&[Resource], &[]),
        TableKind::Stock => (&[Item, Quantity], &[]),
        TableKind::Materials => (&[Product, Item, Quantity], &[]),
        TableKind::Progress => (&[Order], &[Done]),
        TableKind::Settings => (&[], &[]),
    }
}

/// The fields that are [guessed](guesses) if no column fits them, in the order in which they choose.
pub fn guessed(kind: TableKind) -> &'static [Field] {
    use Field::*;
    match kind {
        TableKind::Orders => {
            &[Machine, Due, At, Within, Note, Unit, Duration, Step, StepName, FixedTime, Needs, Family]
        }
        TableKind::Rates => {
            &[Order, Machine, Step, StepName, Wait, Within, FixedTime, TimePerUnit, Duration, BatchSize, Needs, Family]
        }
        TableKind::Changeovers => &[Attribute],
        TableKind::Machines => &[Machine, Group],
        TableKind::Downtime | TableKind::Shifts => &[Machine, Date],
        TableKind::Products => &[Product, Step],
        TableKind::Resources => &[Resource, Units, Kept, Setups],
        TableKind::Stock => &[Item, Quantity, Date],
        TableKind::Materials => &[Product, Item, Quantity, Step, Yields],
        TableKind::Progress => &[Order, Done, Step],
        TableKind::Settings => &[],
    }
}

/// The field that can take the place of a needed one.
pub fn substitute(field: Field, kind: TableKind) -> Option<Field> {
    match (field, kind) {
        (Field::Product, TableKind::Rates) => Some(Field::Order),
        (Field::Rate, _) => Some(Field::Duration),
        (Field::Days, _) => Some(Field::Date),
        (Field::FromProduct | Field::ToProduct, _) => Some(Field::Attribute),
        _ => None,
    }
}

pub fn all(kind: TableKind) -> impl Iterator<Item = Field> {
    let (needed, optional) = of(kind);
    let others = guessed(kind).iter().filter(|field| !needed.contains(field) && !optional.contains(field));
    needed.iter().chain(optional).chain(others).copied()
}

pub fn needs(kind: TableKind) -> &'static str {
    match kind {
        TableKind::Orders => "orders need the columns `product` and `volume`, or else `machine` and `duration`",
        TableKind::Rates => "rates need the columns `product`, `machine`, and `rate`, `time per unit` or `duration`",
        TableKind::Changeovers => {
            "changeovers need the columns `from`, `to` and `time`; or a matrix, whose header has a corner cell and \
             then technologies, products or families"
        }
        TableKind::Machines => "machines need the column `machine`",
        TableKind::Downtime => "downtime needs the columns `machine`, `from` and `to`",
        TableKind::Shifts => "shifts need the columns `machine`, `days` or `date`, `from` and `to`",
        TableKind::Products => "products need the column `product`",
        TableKind::Resources => "resources need the column `resource`",
        TableKind::Stock => "stock needs the columns `item` and `quantity`",
        TableKind::Materials => "materials need the columns `product`, `item` and `quantity`",
        TableKind::Progress => "progress needs the column `order`",
        TableKind::Settings => "settings need a keyword and its value on each row",
    }
}

impl Field {
    /// As in `with`.
    pub fn name(self) -> &'static str {
        match self {
            Self::StepName => "step name",
            Self::FixedTime => "fixed time",
            Self::BatchSize => "batch size",
            _ => self.spellings().split(' ').next().unwrap_or_default(),
        }
    }

    /// Its own name first, then the usual others, without spaces.
    fn spellings(self) -> &'static str {
        match self {
            Self::Order => "order id job workorder productionorder salesorder wo po",
            Self::Product => PRODUCTS,
            Self::Volume => {
                "volume qty quantity amount demand orderqty orderquantity ordered qtyordered quantityordered \
                 orderedqty orderedquantity demandqty requiredqty plannedqty"
            }
            Self::Release => {
                "release released releasedate releasetime earliest earlieststart notbefore ready readydate readytime"
            }
            Self::Due => "due duedate duetime dueat dueby dueon datedue deliverydate requireddate needby needdate",
            Self::Deadline => "deadline harddeadline deadlinedate latestend latestfinish",
            Self::Weight => "weight latenessweight tardinessweight",
            Self::After => "after predecessor predecessors dependson follows",
            Self::Wait => "wait waittime waiting waitingtime lag",
            Self::Split => "split splittable maysplit cansplit splitallowed allowsplit",
            Self::Machine => "machine machines line lines resource workcenter workcentre equipment productionline",
            Self::Rate => "rate speed runrate linerate linespeed productionrate outputrate throughput",
            Self::TimePerUnit => "time cycle cycletime unittime",
            Self::Technology => "technology tech route routing recipe",
            Self::Min => {
                "min minimum minrun minlot minbatch minqty minvolume minquantity minlotsize minbatchsize minimumrun \
                 minimumlot minimumbatch minimumquantity minimumvolume"
            }
            Self::Family => "family productfamily group productgroup setupgroup changeovergroup",
            Self::Pause => "pause maypause canpause pausable",
            Self::Capable => "capable iscapable eligible allowed canrun qualified",
            Self::FromProduct => "from previous prev before predecessor source",
            Self::ToProduct => "to next after successor target",
            Self::SetupTime => {
                "time duration setup setuptime setupduration changeover changeovertime changeoverduration cleaning \
                 cleaningtime wash washtime cip ciptime transition transitiontime"
            }
            Self::Allowed => "allowed permitted isallowed",
            Self::Initial => "initial initialstate initialsetup state current currentstate currentsetup last setfor",
            Self::Available => "available availablefrom availableat freefrom freeat readyat",
            Self::Days => "days day weekday weekdays dayofweek",
            Self::From => "from start begin starttime startdate startdatetime starts startat fromtime fromdate",
            Self::To => "to end until finish endtime enddate enddatetime ends endat totime todate",
            Self::Step => "step",
            Self::StepName => "stepname",
            Self::Within => "within",
            Self::FixedTime => "fixedtime",
            Self::BatchSize => "batchsize",
            Self::Needs => "needs",
            Self::Duration => "duration",
            Self::At => "at",
            Self::Note => "note",
            Self::Unit => "unit",
            Self::Group => "group",
            Self::Date => "date",
            Self::Attribute => "attribute",
            Self::Resource => "resource",
            Self::Units => "units",
            Self::Kept => "kept",
            Self::Setups => "setups",
            Self::Item => "item",
            Self::Quantity => "quantity",
            Self::Yields => "yields",
            Self::Done => "done",
        }
    }

    /// Whether it names the row's subject, which a row of totals does not.
    pub fn is_name(self) -> bool {
        matches!(
            self,
            Self::Order
                | Self::Product
                | Self::Machine
                | Self::FromProduct
                | Self::ToProduct
                | Self::Item
                | Self::Resource
        )
    }

    /// Whether its cells tell which decimal mark the table has.
    pub fn is_numeric(self) -> bool {
        use Field::*;
        let is_time =
            self.is_moment() || matches!(self, Wait | Within | TimePerUnit | SetupTime | FixedTime | Duration);
        is_time || matches!(self, Volume | Weight | Rate | Min | BatchSize | Units | Quantity | Yields | Done)
    }

    pub fn is_moment(self) -> bool {
        use Field::*;
        matches!(self, Release | Due | Deadline | Available | From | To | At | Date)
    }

    pub fn is_called(self, name: &str) -> bool {
        name == self.name().replace(' ', "") || (self == Self::TimePerUnit && name == "timeperunit")
    }

    /// Whether the heading fits, or the field could be guessed from it.
    pub fn suits(self, heading: &Heading, kind: TableKind) -> bool {
        self.fits(heading) || (guessed(kind).contains(&self) && guesses::rank(self, heading, kind).is_some())
    }

    /// Whether the heading leaves no doubt.
    pub fn fits(self, heading: &Heading) -> bool {
        let is_spelt = |text: &str| is_among(text, self.spellings());
        let is_time_per_amount = heading.is_in_time() && heading.per.is_some() && !heading.is_per_time();
        match self {
            Self::Order | Self::Product | Self::Machine | Self::Technology | Self::Family => is_spelt(&noun(heading)),
            Self::FromProduct | Self::ToProduct | Self::Initial => {
                is_spelt(&heading.whole()) || is_spelt(&without_labels(heading))
            }
            Self::Done => is_spelt(&heading.stem),
            Self::Volume => {
                let is_only_a_unit = heading.stem.is_empty() && !heading.is_in_time() && heading.whole() != "unit";
                is_spelt(&heading.stem) || (is_only_a_unit && is_amount(heading) && heading.per.is_none())
            }
            Self::Rate => {
                let is_output = is_among(&heading.stem, " qty quantity volume output production capacity");
                (is_spelt(&heading.stem) && !is_time_per_amount) || (is_output && heading.is_per_time())
            }
            Self::TimePerUnit => {
                let is_work = is_among(&heading.stem, " time run runtime processing processingtime rate");
                let is_named = is_spelt(&heading.stem) && heading.stem != "time";
                is_named || is_work && (is_time_per_amount || heading.stem.ends_with("time") && heading.per.is_some())
            }
            Self::SetupTime => is_spelt(&heading.stem) || (heading.stem.is_empty() && heading.is_in_time()),
            // A weight in kilograms is another thing.
            Self::Weight => is_spelt(&heading.whole()) && heading.unit.is_none(),
            Self::Min => is_spelt(&heading.stem) || (is_spelt(&heading.whole()) && heading.per.is_none()),
            Self::Split | Self::Pause | Self::Capable | Self::Allowed | Self::Days => is_spelt(&heading.whole()),
            Self::After => is_spelt(&heading.whole()) || heading.whole() == "afterorder",
            Self::Release | Self::Due | Self::Deadline | Self::Wait | Self::Available | Self::From | Self::To => {
                is_spelt(&heading.stem)
            }
            Self::Step
            | Self::StepName
            | Self::Within
            | Self::FixedTime
            | Self::BatchSize
            | Self::Needs
            | Self::Duration
            | Self::At
            | Self::Note
            | Self::Unit
            | Self::Group
            | Self::Date
            | Self::Attribute
            | Self::Resource
            | Self::Units
            | Self::Kept
            | Self::Setups
            | Self::Item
            | Self::Quantity
            | Self::Yields => false,
        }
    }
}

/// `cases` and `units` are, but not `item`.
fn is_amount(heading: &Heading) -> bool {
    let is_plural = heading.whole().ends_with('s') && !is_among(&heading.whole(), PRODUCTS);
    match &heading.unit {
        Some(Measure::Amount(amount)) => is_plural || amount.name == heading.whole(),
        unit => unit.is_some() && is_plural,
    }
}

/// `line` for `Line ID` and for `Line/Machine`.
pub fn noun(heading: &Heading) -> String {
    match heading.words.split(|word| word == "per").next().unwrap_or_default() {
        [noun @ .., last] if !noun.is_empty() && is_among(last, IDENTIFIERS) => noun.concat(),
        words => words.concat(),
    }
}

/// `from` for `from_sku` and for `Product ID from`.
fn without_labels(heading: &Heading) -> String {
    let is_label = |word: &str| [PRODUCTS, IDENTIFIERS, LABELS].iter().any(|words| is_among(word, words));
    heading.words.iter().map(String::as_str).filter(|word| !is_label(word)).collect()
}
