//! A column's heading as a name and a unit: `changeover_min`, `Rate (kg/h)`, `minutes per case`.

use super::units::Measure;

#[derive(Debug, Clone, Default)]
pub struct Heading {
    /// In lower case, without what stands in brackets.
    pub words: Vec<String>,
    /// Those before the unit, joined.
    pub stem: String,
    pub unit: Option<Measure>,
    /// What follows `per` or a slash, and how many of it.
    pub per: Option<(f64, Measure)>,
}

impl Heading {
    pub fn parse(text: &str) -> Self {
        let (outside, inside) = text.split_once(['(', '[']).unwrap_or((text, ""));
        let (plain, bracketed) = (Self::of_words(words(outside)), Self::of_words(words(inside)));
        Self { unit: bracketed.unit.or(plain.unit), per: bracketed.per.or(plain.per), ..plain }
    }

    fn of_words(words: Vec<String>) -> Self {
        let mut parts = words.split(|word| word == "per");
        let (mut stem, after) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
        let per = match after {
            [count, word, ..] if count.parse::<u32>().is_ok() => count.parse().ok().zip(Some(Measure::or_other(word))),
            [count] if count.parse::<u32>().is_ok() => count.parse().ok().zip(Some(Measure::or_other("units"))),
            [word, ..] => Some((1.0, Measure::or_other(word))),
            [] => None,
        };
        let unit = stem.last().and_then(|word| Measure::parse(word));
        if unit.is_some() {
            stem = &stem[..stem.len() - 1];
            stem = stem.strip_suffix(&["in".into()]).unwrap_or(stem);
        }
        Self { stem: stem.concat(), unit, per, words }
    }

    /// All its words, joined.
    pub fn whole(&self) -> String {
        self.words.concat()
    }

    pub fn has_word(&self, word: &str) -> bool {
        self.words.iter().any(|own| own == word)
    }

    pub fn is_per_time(&self) -> bool {
        self.per.as_ref().is_some_and(|(_, measure)| measure.is_time())
    }

    pub fn is_in_time(&self) -> bool {
        self.unit.as_ref().is_some_and(Measure::is_time)
    }
}

/// `DueDate`, `due_date` and `Due date` have the same words. A slash is `per`.
pub fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for c in text.chars().take(200) {
        if previous.is_lowercase() && c.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(c.to_lowercase());
        previous = c;
    }
    let spelt = spaced.replace("c/o", "changeover").replace("mm:ss", "mmss").replace("h:mmss", "hmmss");
    let spelt = spelt.replace('/', " per ").replace('#', " no ").replace('³', "3");
    spelt.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).flat_map(spell_out).collect()
}

fn spell_out(word: &str) -> Vec<String> {
    let spelt = match word {
        "uph" | "pph" | "cph" => "units per hour",
        "bph" => "bottles per hour",
        "bpm" => "bottles per minute",
        "cpm" | "upm" => "units per minute",
        _ => word,
    };
    spelt.split(' ').map(Into::into).collect()
}
