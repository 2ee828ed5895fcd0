//! Finding what a name refers to.

use std::collections::HashMap;

use super::normalize;
use crate::wording::excerpt;

/// One namespace. A name matches exactly, else by a unique match that ignores case.
#[derive(Debug)]
pub struct Names<T> {
    entries: Vec<(String, T)>,
    exact: HashMap<String, usize>,
    loose: HashMap<String, Vec<usize>>,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), exact: HashMap::new(), loose: HashMap::new() }
    }
}

impl<T: Copy> Names<T> {
    /// Returns what holds the name already, if anything does.
    pub fn insert(&mut self, name: &str, value: T) -> Option<T> {
        if let Some(holder) = self.get_exact(name) {
            return Some(holder);
        }
        self.exact.insert(name.into(), self.entries.len());
        self.loose.entry(loose_form(name)).or_default().push(self.entries.len());
        self.entries.push((name.into(), value));
        None
    }

    pub fn get_exact(&self, name: &str) -> Option<T> {
        self.exact.get(name).map(|&entry| self.entries[entry].1)
    }

    pub fn get(&self, name: &str) -> Option<T> {
        self.get_exact(name).or_else(|| match self.loose.get(&loose_form(name))?[..] {
            [entry] => Some(self.entries[entry].1),
            _ => None,
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|(name, _)| name.as_str())
    }

    /// Whether any name matches, if only loosely.
    pub fn mentions(&self, name: &str) -> bool {
        self.loose.contains_key(&loose_form(name))
    }

    /// Advice for a name that `get` did not find.
    pub fn advice(&self, name: &str) -> Option<String> {
        let wanted = loose_form(name);
        let quoted = |&entry: &usize| format!("`{}`", excerpt(&self.entries[entry].0));
        if let Some(matches) = self.loose.get(&wanted) {
            let spellings: Vec<String> = matches.iter().map(quoted).collect();
            return Some(format!("ignoring case, it could be {}; write it exactly", spellings.join(" or ")));
        }
        suggestion(name, self.names())
    }
}

/// "`a`, `b` and `c`", or the first few and how many more there are.
pub fn listing<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const MOST_SHOWN: usize = 10;
    let mut names = names.into_iter();
    let mut shown: Vec<String> = names.by_ref().take(MOST_SHOWN).map(|name| format!("`{}`", excerpt(name))).collect();
    shown.extend(Some(names.count()).filter(|&more| more > 0).map(|more| format!("{more} more")));
    match &shown[..] {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => shown.concat(),
    }
}

/// "did you mean ...?", if a candidate is close enough to be what was meant.
pub fn suggestion<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    const LONGEST_COMPARED: usize = 100;
    let wanted = name.to_lowercase();
    let length = wanted.chars().count();
    if length > LONGEST_COMPARED {
        return None;
    }
    let allowed = (length / 3).max(1);
    candidates
        .into_iter()
        .filter(|candidate| candidate.chars().count().abs_diff(length) <= allowed)
        .map(|candidate| (strsim::osa_distance(&wanted, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| format!("did you mean `{}`?", excerpt(candidate)))
}

/// Without what word processors and spreadsheets change unasked: case, quotes, dashes and spacing.
pub fn loose_form(name: &str) -> String {
    // Most names are plain, and a large table has many.
    if name.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'"') {
        return name.to_ascii_lowercase();
    }
    let plain = normalize(name)
        .to_uppercase()
        .to_lowercase()
        .replace(['“', '”', '„'], "\"")
        .replace(['‘', '’'], "'")
        .replace(['–', '‑'], "-");
    plain.trim().trim_matches('"').split_whitespace().collect::<Vec<_>>().join(" ")
}
