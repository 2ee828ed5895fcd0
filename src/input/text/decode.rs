//! Bytes to text, whatever program saved them.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use unicode_normalization::UnicodeNormalization;

use crate::Error;
use crate::wording::excerpt;

/// A text encoding, parsed from a label such as `windows-1251` or `latin1`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(label: &str) -> Result<Self, Error> {
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).map(Self).ok_or_else(|| {
            Error::Options(format!(
                "unknown encoding `{}`; try windows-1252, windows-1251, utf-8 or utf-16le",
                excerpt(label)
            ))
        })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.name())
    }
}

/// The normalised text, and the encoding if it had to be guessed.
///
/// `chosen` yields to what a file shows for itself, because one option serves a plant and its
/// matrices, which different programs save.
pub fn decode(bytes: &[u8], chosen: Option<Encoding>) -> Result<(String, Option<Encoding>), String> {
    reject_other_formats(bytes)?;
    let (encoding, body, guessed) = if let Some((marked, length)) = encoding_rs::Encoding::for_bom(bytes) {
        (marked, &bytes[length..], false)
    } else if let Some(wide) = unmarked_utf16(bytes) {
        (wide, bytes, false)
    } else if str::from_utf8(bytes).is_ok() {
        (UTF_8, bytes, false)
    } else if let Some(Encoding(chosen)) = chosen {
        (chosen, bytes, false)
    } else if is_mostly_utf8(bytes) {
        (UTF_8, bytes, false)
    } else {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(bytes, true);
        (detector.guess(None, Utf8Detection::Deny), bytes, true)
    };
    let (text, damaged) = encoding.decode_without_bom_handling(body);
    let text = normalize(&text);
    let line_of = |c| text.split(c).next().map_or(1, |before| before.matches('\n').count() + 1);
    if damaged {
        return Err(format!(
            "line {} is not valid {}; save the file as UTF-8, or set --encoding",
            line_of('\u{fffd}'),
            encoding.name()
        ));
    }
    if text.contains('\0') {
        return Err(format!("it is not a text file: line {} holds a zero byte", line_of('\0')));
    }
    Ok((text, guessed.then_some(Encoding(encoding))))
}

fn reject_other_formats(bytes: &[u8]) -> Result<(), String> {
    match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            Err("it is a workbook, a document or an archive; save it as CSV or plain text".into())
        }
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err("it is UTF-32; save it as UTF-8".into()),
        _ => Ok(()),
    }
}

/// Digits, spaces and line ends leave a zero in every other byte of UTF-16.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |parity| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let dominates = |many: usize, few: usize| many * 8 > head.len() && few * 8 < many;
    match (dominates(odd, even), dominates(even, odd)) {
        (true, _) => Some(UTF_16LE),
        (_, true) => Some(UTF_16BE),
        _ => None,
    }
}

/// A code page would garble the rest of a UTF-8 file that has a few stray bytes.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    sound >= stray
}

/// Removes the differences that an editor does not show.
pub fn normalize(text: &str) -> String {
    // DOS programs end a file with Ctrl-Z, and some tools pad it with zeros.
    let mut text = Cow::from(text.trim_end_matches(['\u{1a}', '\0']));
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    if text.is_ascii() {
        return text.into_owned();
    }
    let visible = text.chars().filter_map(|c| match c {
        '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{200e}' | '\u{200f}' | '\u{ad}' => None,
        '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        _ if c.is_whitespace() && !c.is_ascii() => Some(' '),
        _ => Some(c),
    });
    visible.nfc().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "machines Экструдер Смеситель\nproduct Плёнка volume 5\n";

    fn text_of(bytes: &[u8]) -> String {
        decode(bytes, None).unwrap().0
    }

    #[test]
    fn utf16_is_read_with_and_without_a_mark() {
        for text in [TEXT.to_owned(), format!("\u{feff}{TEXT}")] {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            assert_eq!(text_of(&little), TEXT);
            assert_eq!(text_of(&big), TEXT);
        }
    }

    #[test]
    fn a_code_page_is_guessed_unless_chosen() {
        let bytes = encoding_rs::WINDOWS_1251.encode(TEXT).0;
        let (text, guess) = decode(&bytes, None).unwrap();
        assert_eq!((text.as_str(), guess.unwrap().to_string().as_str()), (TEXT, "windows-1251"));
        assert_eq!(decode(b"caf\xe9", "cp1251".parse().ok()).unwrap(), ("cafй".into(), None));
    }

    #[test]
    fn invisible_differences_vanish() {
        assert_eq!(text_of("\u{feff}e\u{301}\u{a0}a\u{200b}\r\nb\rc\u{1a}".as_bytes()), "é a\nb\nc");
    }

    #[test]
    fn a_stray_byte_in_utf8_is_located() {
        let bytes = [TEXT.as_bytes(), b"caf\xe9\n"].concat();
        assert!(decode(&bytes, None).unwrap_err().starts_with("line 3 is not valid UTF-8"));
    }
}
