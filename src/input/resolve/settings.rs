//! The statements that hold for the whole plant.

use std::collections::HashSet;
use std::mem::discriminant;

use jiff::tz::TimeZone;

use super::timebase::Timebase;
use crate::input::statement::{Placed, Setting, Statement, StatementKind, Word};
use crate::input::text::date::{DateOrder, DayEdge, WrittenDate};
use crate::input::text::diagnostic::Fault;
use crate::input::text::reporter::Reporter;
use crate::input::text::zone;
use crate::plant::builder::Settings;
use crate::plant::{Epoch, Name, TimeUnit};
use crate::wording::excerpt;

/// For the products and orders that do not say.
pub struct Defaults {
    pub may_split: bool,
    pub may_pause: bool,
}

pub fn read(statements: &[Statement], default_name: &str, reporter: &mut Reporter) -> (Settings, Timebase, Defaults) {
    let mut settings = Settings::named(default_name);
    let mut timebase = Timebase::default();
    let mut defaults = Defaults { may_split: true, may_pause: true };
    let (mut start, mut zone) = (None, None);
    let mut seen = HashSet::new();
    for Statement { span, kind } in statements {
        let StatementKind::Setting(setting) = kind else { continue };
        match setting {
            Setting::Plant(name) => settings.name = Name::new(&name.text),
            Setting::Time(unit) => settings.time_unit = Some(Name::new(&unit.text)),
            Setting::Start(date) => start = Some(date),
            Setting::Zone(name) => zone = Some(name),
            Setting::Dates(order) => timebase.date_order = Some(*order),
            Setting::Minimise(ranked) => settings.minimise.clone_from(ranked),
            Setting::Preemptive(preemptive) => settings.preemptive = *preemptive,
            Setting::Split(may) => defaults.may_split = *may,
            Setting::Pause(may) => defaults.may_pause = *may,
        }
        if !seen.insert(discriminant(setting)) {
            reporter.error(Fault::new(span, "this setting is given twice").help("keep one of the two"));
        }
    }
    timebase.unit = settings.time_unit.as_ref().and_then(|unit| TimeUnit::parse(unit.as_str()));
    timebase.date_order =
        timebase.date_order.or_else(|| DateOrder::shown_by(statements.iter().flat_map(Statement::dates)));
    timebase.has_start = start.is_some();
    match (start, zone) {
        (Some(start), _) => timebase.epoch = epoch(start, zone, &timebase, reporter),
        (None, Some(zone)) => reporter.error(
            Fault::new(&zone.span, "a zone needs the plant's `start`").help("add a line such as `start 2027-01-04`"),
        ),
        (None, None) => {}
    }
    settings.epoch.clone_from(&timebase.epoch);
    (settings, timebase, defaults)
}

fn epoch(
    start: &Placed<WrittenDate>,
    zone: Option<&Word>,
    timebase: &Timebase,
    reporter: &mut Reporter,
) -> Option<Epoch> {
    let fault = |message: &str| Fault::new(&start.span, message);
    let Some(unit) = timebase.unit else {
        let fault = fault("`start` needs a `time` of seconds, minutes, hours or days");
        reporter.error_once(fault.help("state the unit of the plant's rates, as in `time h`"));
        return None;
    };
    if start.value.has_offset() {
        reporter.error(fault("`start` is a local time").help("leave out its offset, and name a `zone`"));
        return None;
    }
    let date = start.value.resolve(timebase.date_order, DayEdge::Beginning);
    let date = date.map_err(|message| timebase.report_date(start.value, fault(&message), reporter)).ok()?;
    let epoch = Epoch::new(date, zone.and_then(|name| time_zone(name, reporter)), unit);
    if epoch.is_none() {
        reporter.error(fault("this date is out of range"));
    }
    epoch
}

fn time_zone(name: &Word, reporter: &mut Reporter) -> Option<TimeZone> {
    let zone = zone::named(&name.text);
    if zone.is_none() {
        let fault = Fault::new(&name.span, format!("unknown time zone `{}`", excerpt(&name.text)))
            .help("name a zone of the IANA database, such as Europe/Berlin or America/Chicago")
            .maybe_help(zone::advice(&name.text));
        reporter.error(fault);
    }
    zone
}
