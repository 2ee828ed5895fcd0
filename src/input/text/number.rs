//! Numbers as people write them, with a decimal point or a decimal comma.

use crate::wording::excerpt;

/// What a file's unambiguous numbers show about its marks.
#[derive(Debug, Default, Clone, Copy)]
pub struct NumberStyle {
    comma: MarkUse,
    point: MarkUse,
    expects_commas: bool,
}

#[derive(Debug, Default, Clone, Copy)]
struct MarkUse {
    decimal: bool,
    grouping: bool,
}

/// The marks in one number.
enum Shape {
    /// One mark with three digits after it and one to three before: `1,500` or `1.500`.
    Either(char),
    Clear {
        decimal: Option<char>,
        grouping: Option<char>,
    },
}

impl NumberStyle {
    pub fn of<'a>(texts: impl IntoIterator<Item = &'a str>) -> Self {
        let mut style = Self::default();
        for text in texts {
            if let Some(Shape::Clear { decimal, grouping }) = shape(&plain_signs(text)) {
                for (mark, usage) in [(',', &mut style.comma), ('.', &mut style.point)] {
                    usage.decimal |= decimal == Some(mark);
                    usage.grouping |= grouping == Some(mark);
                }
            }
        }
        style
    }

    /// For a file that likely comes from where decimals are commas, so that `1.500` may be 1500.
    pub fn expecting_commas(self, expects_commas: bool) -> Self {
        Self { expects_commas, ..self }
    }

    /// The value, or a message that names the cause and the fix.
    pub fn parse(&self, written: &str) -> Result<f64, String> {
        // Most numbers are plain, and a large matrix has millions.
        let is_plain = written.len() <= 20 && written.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
        if is_plain
            && self.groups_with('.') == Some(false)
            && let Ok(value) = written.parse()
        {
            return Ok(value);
        }
        let text = plain_signs(written);
        let not_a_number = || format!("`{}` is not a number", excerpt(written));
        let grouping = match shape(&text).ok_or_else(not_a_number)? {
            Shape::Clear { grouping, .. } => grouping,
            Shape::Either(mark) => self.groups_with(mark).ok_or_else(|| ambiguity(&text, mark))?.then_some(mark),
        };
        let digits: String =
            text.chars().filter(|&c| Some(c) != grouping).map(|c| if c == ',' { '.' } else { c }).collect();
        let value: f64 = digits.parse().map_err(|_| not_a_number())?;
        let mantissa = digits.split(['e', 'E']).next().unwrap_or_default();
        let underflows = value == 0.0 && mantissa.contains(|c| matches!(c, '1'..='9'));
        if !value.is_finite() || underflows {
            return Err(format!("`{}` is out of range", excerpt(written)));
        }
        Ok(value + 0.0)
    }

    /// Whether `mark` separates thousands in this file, if the file settles that.
    fn groups_with(&self, mark: char) -> Option<bool> {
        let (own, other) = if mark == ',' { (self.comma, self.point) } else { (self.point, self.comma) };
        match (own.decimal, own.grouping) {
            (false, true) => Some(true),
            // A point is decimal unless the file's decimals are commas.
            (_, false)
                if mark == '.' && (own.decimal || !(other.decimal || (self.expects_commas && !other.grouping))) =>
            {
                Some(false)
            }
            (true, false) if !other.decimal => Some(false),
            _ => None,
        }
    }
}

fn ambiguity(text: &str, mark: char) -> String {
    let whole = text.replace(mark, "");
    format!("`{text}` is ambiguous: `{mark}` could separate thousands or decimals; write {whole} or {text}0")
}

fn plain_signs(text: &str) -> String {
    text.trim().replace('\u{2212}', "-").replace('’', "'")
}

fn shape(text: &str) -> Option<Shape> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, Some(exponent)),
        None => (unsigned, None),
    };
    let marks: Vec<char> = mantissa.chars().filter(|c| !c.is_ascii_digit()).collect();
    if marks.len() == mantissa.chars().count()
        || marks.iter().any(|mark| !".,' ".contains(*mark))
        || exponent.is_some_and(|exponent| exponent.parse::<i64>().is_err())
    {
        return None;
    }
    let groups: Vec<&str> = mantissa.split(|c: char| !c.is_ascii_digit()).collect();
    let are_thousands = |groups: &[&str]| {
        (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3)
    };
    let all_alike = |marks: &[char]| marks.iter().all(|&mark| mark == marks[0]);
    let (decimal, grouping) = match marks[..] {
        [] => (None, None),
        [mark @ ('.' | ',')] if are_thousands(&groups) && exponent.is_none() => return Some(Shape::Either(mark)),
        [mark @ ('.' | ',')] => (Some(mark), None),
        [mark, ..] if all_alike(&marks) && are_thousands(&groups) => (None, Some(mark)),
        [first, .., last @ ('.' | ',')]
            if first != last && all_alike(&marks[..marks.len() - 1]) && are_thousands(&groups[..marks.len()]) =>
        {
            (Some(last), Some(first))
        }
        _ => return None,
    };
    Some(Shape::Clear { decimal, grouping })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn among(others: &[&str], text: &str) -> Result<f64, String> {
        NumberStyle::of(others.iter().copied().chain([text])).parse(text)
    }

    #[test]
    fn clear_numbers_need_no_context() {
        let cases = [
            ("5,5", 5.5),
            ("0,500", 0.5),
            ("1.500", 1.5),
            ("1,500E+02", 150.0),
            ("1e-7", 1e-7),
            ("1,234.5", 1234.5),
            ("1.234,5", 1234.5),
            ("1 234,5", 1234.5),
            ("1,234,567", 1234567.0),
        ];
        for (text, value) in cases {
            assert_eq!(among(&[], text), Ok(value), "{text}");
        }
    }

    #[test]
    fn the_file_settles_a_lone_mark() {
        assert_eq!(among(&["5,5"], "1,500"), Ok(1.5));
        assert_eq!(among(&["2,000.5"], "1,500"), Ok(1500.0));
        assert_eq!(among(&["2.000,5"], "1.500"), Ok(1500.0));
    }

    #[test]
    fn an_unsettled_mark_is_refused() {
        for (others, text) in [(&[][..], "1,500"), (&["5.5"], "1,500"), (&["5.5", "5,5"], "1,500"), (&["5,5"], "1.500")]
        {
            assert!(among(others, text).unwrap_err().contains("ambiguous"), "{others:?} {text}");
        }
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["", "-", "inf", "NaN", "1,2,3", "1e", "1e999", "1e-999", "1 2", "5 h", "1:30"] {
            assert!(among(&[], text).is_err(), "{text}");
        }
    }
}
