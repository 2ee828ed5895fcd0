//! Time zones by name.

use jiff::tz::{TimeZone, TimeZoneDatabase};

use super::names::suggestion;

/// What Windows calls the zones where most plants stand, without its ending "Standard Time".
const WINDOWS_NAMES: [(&str, &str); 40] = [
    ("GMT", "Europe/London"),
    ("W. Europe", "Europe/Berlin"),
    ("Romance", "Europe/Paris"),
    ("Central Europe", "Europe/Budapest"),
    ("Central European", "Europe/Warsaw"),
    ("E. Europe", "Europe/Chisinau"),
    ("FLE", "Europe/Kyiv"),
    ("GTB", "Europe/Bucharest"),
    ("Turkey", "Europe/Istanbul"),
    ("Russian", "Europe/Moscow"),
    ("Israel", "Asia/Jerusalem"),
    ("Egypt", "Africa/Cairo"),
    ("Morocco", "Africa/Casablanca"),
    ("South Africa", "Africa/Johannesburg"),
    ("Arab", "Asia/Riyadh"),
    ("Arabian", "Asia/Dubai"),
    ("Pakistan", "Asia/Karachi"),
    ("India", "Asia/Kolkata"),
    ("Bangladesh", "Asia/Dhaka"),
    ("SE Asia", "Asia/Bangkok"),
    ("Singapore", "Asia/Singapore"),
    ("China", "Asia/Shanghai"),
    ("Taipei", "Asia/Taipei"),
    ("Korea", "Asia/Seoul"),
    ("Tokyo", "Asia/Tokyo"),
    ("W. Australia", "Australia/Perth"),
    ("E. Australia", "Australia/Brisbane"),
    ("AUS Eastern", "Australia/Sydney"),
    ("New Zealand", "Pacific/Auckland"),
    ("Pacific", "America/Los_Angeles"),
    ("Mountain", "America/Denver"),
    ("US Mountain", "America/Phoenix"),
    ("Central", "America/Chicago"),
    ("Central (Mexico)", "America/Mexico_City"),
    ("Eastern", "America/New_York"),
    ("Atlantic", "America/Halifax"),
    ("SA Pacific", "America/Bogota"),
    ("Pacific SA", "America/Santiago"),
    ("Argentina", "America/Argentina/Buenos_Aires"),
    ("E. South America", "America/Sao_Paulo"),
];

/// The system's rules come first, as they are kept up to date. Those built in serve where it has none.
pub fn named(name: &str) -> Option<TimeZone> {
    let name = usual_name(name).unwrap_or(name);
    let zone = TimeZone::get(name).or_else(|_| TimeZoneDatabase::bundled().get(name));
    zone.ok().filter(|zone| zone.iana_name().is_some())
}

fn usual_name(windows_name: &str) -> Option<&'static str> {
    let lower = windows_name.to_lowercase();
    let (before, after) = lower.split_once(" standard time")?;
    let stem = format!("{before}{after}");
    WINDOWS_NAMES.iter().find(|(own, _)| own.eq_ignore_ascii_case(&stem)).map(|&(_, usual)| usual)
}

/// For a name that is not known: the zone of a city in it, or one that is spelt alike.
pub fn advice(name: &str) -> Option<String> {
    let known: Vec<String> = TimeZoneDatabase::bundled().available().map(|name| name.to_string()).collect();
    let of_city = |city: &str| {
        let ending = format!("/{}", city.trim().to_lowercase().replace(' ', "_"));
        known.iter().find(|zone| !zone.starts_with("Etc/") && zone.to_lowercase().ends_with(&ending))
    };
    let by_city = name.split([',', ')']).find_map(of_city).map(|zone| format!("did you mean `{zone}`?"));
    by_city.or_else(|| suggestion(name, known.iter().map(String::as_str)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_windows_name_is_of_a_bundled_zone() {
        for (own, usual) in WINDOWS_NAMES {
            assert_eq!(usual_name(&format!("{own} Standard Time")), Some(usual));
            assert!(TimeZoneDatabase::bundled().get(usual).is_ok(), "{usual}");
        }
    }
}
