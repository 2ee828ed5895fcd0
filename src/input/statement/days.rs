//! The dates of a shift.

use crate::input::text::date::WrittenDate;
use crate::wording::excerpt;

/// From one day to another, both included.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Days {
    pub first: WrittenDate,
    pub last: WrittenDate,
}

impl Days {
    /// `2027-03-13, 2027-03-15 to 2027-03-19`, or a message that names the cause.
    pub fn list(text: &str) -> Result<Vec<Self>, String> {
        let date = |text| leading_date(text).ok_or_else(|| format!("`{}` is not a date", excerpt(str::trim(text))));
        let (mut list, mut rest) = (Vec::new(), text.trim());
        while list.is_empty() || !rest.is_empty() {
            let (first, after) = date(rest)?;
            let joins = ["to ", "..", "-", "–", "—"];
            let (last, after) = match joins.iter().find_map(|join| after.strip_prefix(join)) {
                Some(end) => date(end.trim_start())?,
                None => (first, after),
            };
            list.push(Self { first, last });
            rest = after.trim_start_matches([',', ';', ' ']);
        }
        Ok(list)
    }

    pub fn begin(text: &str) -> bool {
        leading_date(text).is_some()
    }
}

/// The date and what follows it. That may be a dash, which elsewhere would belong to the date.
fn leading_date(text: &str) -> Option<(WrittenDate, &str)> {
    const LONGEST: usize = 40;
    let parts = (1..=text.len().min(LONGEST)).filter_map(|length| text.split_at_checked(length));
    let mut whole = parts.filter(|(_, rest)| !rest.starts_with(|c: char| c.is_alphanumeric()));
    whole.find_map(|(date, rest)| Some((WrittenDate::parse(date)?, rest.trim_start())))
}
