//! One line to tokens.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::{anychar, char, digit0, digit1, none_of, one_of, satisfy};
use nom::combinator::{not, opt, recognize, value};
use nom::multi::{fold_many0, many0_count, many1_count};
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};
use unicode_normalization::char::is_combining_mark;

use crate::input::text::diagnostic::Span;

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

/// Whether `text` reads back as one bare word.
pub fn is_word(text: &str) -> bool {
    token(text) == Ok(("", Kind::Word))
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

fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '.' || is_combining_mark(c)
}

fn word_continuation(input: &str) -> IResult<&str, &str> {
    preceded(many1_count(char('-')), take_while1(is_word_char)).parse(input)
}

fn word(input: &str) -> IResult<&str, &str> {
    recognize((take_while1(is_word_char), many0_count(word_continuation))).parse(input)
}

/// Anything shaped like a number. What its marks mean depends on the rest of the file.
fn number(input: &str) -> IResult<&str, &str> {
    let whole_first = recognize((digit1, many0_count((char(','), digit1)), opt((char('.'), digit0))));
    let grouped_by_points = recognize((digit1, many1_count((char('.'), digit1)), char(','), digit1));
    let mantissa = alt((grouped_by_points, whole_first, recognize((char('.'), digit1))));
    let exponent = (one_of("eE"), opt(one_of("+-")), digit1);
    let ends_here = (not(satisfy(is_word_char)), not(word_continuation));
    terminated(recognize((opt(one_of("+-−")), mantissa, opt(exponent))), ends_here).parse(input)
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
