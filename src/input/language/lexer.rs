//! One line to tokens.

use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{anychar, char, none_of, one_of};
use nom::combinator::value;
use nom::multi::{fold_many0, many0_count};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use crate::input::text::diagnostic::Span;
use crate::spelling::{number, word};

#[derive(Debug, Clone, PartialEq)]
pub enum Kind {
    /// A keyword or a bare name.
    Word,
    Quoted(String),
    Number,
    Colon,
    Comma,
    Star,
    Equals,
    Slash,
    Bar,
    Open,
    Close,
    Arrow,
    BothWays,
    Dash,
    UnclosedQuote,
    Stray,
}

#[derive(Debug, Clone)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// The line from this token on, for values that take several tokens.
    pub onward: &'a str,
    pub span: Span,
}

impl Token<'_> {
    pub fn is_keyword(&self, keyword: &str) -> bool {
        self.kind == Kind::Word && self.text.eq_ignore_ascii_case(keyword)
    }
}

/// The tokens of `line`, which starts at `offset` in its file, up to any comment.
pub fn tokens(line: &str, offset: usize) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut rest = line.trim_start();
    while !rest.starts_with('#') {
        let Ok((after, kind)) = token(rest) else { break };
        let start = offset + line.len() - rest.len();
        let text = &rest[..rest.len() - after.len()];
        tokens.push(Token { kind, text, onward: rest, span: start..start + text.len() });
        rest = after.trim_start();
    }
    tokens
}

/// Fails only at the end of the line.
fn token(input: &str) -> IResult<&str, Kind> {
    alt((
        value(Kind::Number, number),
        value(Kind::Word, word),
        quoted.map(Kind::Quoted),
        value(Kind::UnclosedQuote, (one_of("\"“„«"), many0_count(anychar))),
        // Word processors turn `->` and `-` into arrows and dashes.
        value(Kind::BothWays, alt((tag("<->"), tag("↔"), tag("<–>")))),
        value(Kind::Arrow, alt((tag("->"), tag("→"), tag("–>")))),
        value(Kind::Dash, one_of("-–—")),
        value(Kind::Colon, char(':')),
        value(Kind::Comma, char(',')),
        value(Kind::Star, char('*')),
        value(Kind::Equals, char('=')),
        value(Kind::Slash, char('/')),
        value(Kind::Bar, char('|')),
        value(Kind::Open, char('(')),
        value(Kind::Close, char(')')),
        value(Kind::Stray, anychar),
    ))
    .parse(input)
}

fn quoted(input: &str) -> IResult<&str, String> {
    alt((quoted_by("\"", "\""), quoted_by("“„", "”“\""), quoted_by("”", "”"), quoted_by("«", "»"))).parse(input)
}

fn quoted_by<'a>(
    opening: &'static str,
    closing: &'static str,
) -> impl Parser<&'a str, Output = String, Error = nom::error::Error<&'a str>> {
    // Any other backslash stands for itself, as in a Windows path.
    let character = alt((preceded(char('\\'), one_of("\"\\")), none_of(closing)));
    let text = fold_many0(character, String::new, |mut text, c| {
        text.push(c);
        text
    });
    delimited(one_of(opening), text, one_of(closing))
}
