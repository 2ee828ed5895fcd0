//! CPLEX: XML. Of several solutions, the first is the incumbent.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::scan::Unreadable;
use super::{Claim, Content, Values, Zeros};
use crate::wording::printable;

pub fn read(text: &str) -> Option<Result<Content, Unreadable>> {
    (text.trim_start().starts_with('<') && text.contains("<CPLEXSolution")).then(|| content(text))
}

fn content(text: &str) -> Result<Content, Unreadable> {
    let mut reader = Reader::from_str(text);
    let mut content = Content::default();
    let mut entries = Vec::new();
    loop {
        let offset = (reader.buffer_position() as usize).min(text.len());
        let damaged = |cause: &str| Unreadable::Damaged {
            line: text.as_bytes()[..offset].split(|&byte| byte == b'\n').count(),
            cause: printable(cause),
        };
        match reader.read_event().map_err(|error| damaged(&error.to_string()))? {
            Event::Start(tag) | Event::Empty(tag) if tag.name().as_ref() == "header" => {
                content.claim = claim(&tag);
                content.objective = attribute(&tag, "objectiveValue").and_then(|value| value.parse().ok());
                content.labels.extend(attribute(&tag, "problemName"));
            }
            Event::Start(tag) | Event::Empty(tag) if tag.name().as_ref() == "variable" => {
                let entry = attribute(&tag, "name").zip(attribute(&tag, "value").and_then(|value| value.parse().ok()));
                entries.push(entry.ok_or_else(|| damaged("a variable needs a name and a number as its value"))?);
            }
            Event::End(tag) if tag.name().as_ref() == "CPLEXSolution" => break,
            Event::Eof => return Err(Unreadable::CutOff("its closing tag")),
            _ => {}
        }
    }
    // Some write levels leave zeros out.
    Ok(Content { values: Values::Named(entries, Zeros::Omitted), ..content })
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.normalized_value(XmlVersion::Implicit1_0).ok()?.into())
}

fn claim(header: &BytesStart<'_>) -> Claim {
    let Some(status) = attribute(header, "solutionStatusValue") else { return Claim::Unstated };
    match status.parse::<u32>() {
        Ok(101) => Claim::Optimal,
        Ok(3 | 4 | 103 | 119) => Claim::Infeasible,
        Ok(2 | 118) => Claim::Unbounded,
        Ok(..=100) => Claim::Relaxation,
        // 102 is "optimal, tolerance", at a gap that the file does not give.
        _ => Claim::Stopped,
    }
}
