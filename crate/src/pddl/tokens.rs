//! Words and parentheses, and the characters that people's files put between them.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Token {
    Open,
    Close,
    Word,
    /// A comment or a run of blanks.
    Blank,
    /// A character that no text file holds.
    Control,
}

/// White space, with the invisible characters that come along from slides and old editors.
pub fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{1a}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// A hyphen, or one of the dashes that word processors turn it into.
fn is_hyphen(character: char) -> bool {
    matches!(character, '-' | '\u{2010}'..='\u{2014}' | '\u{2212}')
}

/// Appends `word` as it is compared: in lower case, with plain hyphens.
pub fn normalize(word: &str, into: &mut String) {
    if word.is_ascii() {
        let start = into.len();
        into.push_str(word);
        into[start..].make_ascii_lowercase();
        return;
    }
    for character in word.chars().filter(|&character| character != '\u{ad}') {
        into.extend(if is_hyphen(character) { '-' } else { character }.to_lowercase());
    }
}

/// The token that starts at byte `start`.
pub fn token_at(text: &str, start: usize) -> Option<(Token, Range<usize>)> {
    let rest = &text[start..];
    let first = rest.chars().next()?;
    let until = |found: Option<usize>| found.unwrap_or(rest.len());
    let (token, length) = match first {
        '(' => (Token::Open, 1),
        ')' => (Token::Close, 1),
        ';' => (Token::Blank, until(rest.bytes().position(|byte| byte == b'\n' || byte == b'\r'))),
        _ if is_blank(first) => (Token::Blank, until(rest.find(|character| !is_blank(character)))),
        _ if first.is_control() => (Token::Control, first.len_utf8()),
        _ => (Token::Word, word_length(rest, first)),
    };
    Some((token, start..start + length))
}

fn word_length(rest: &str, first: char) -> usize {
    let starts_name = |index: usize| rest[index..].starts_with(char::is_alphabetic);
    // No name begins with a hyphen or a comparison, so `-truck` and `>=fuel` are two words each.
    let sign = if is_hyphen(first) {
        first.len_utf8()
    } else {
        rest.bytes().take(2).take_while(|byte| matches!(byte, b'<' | b'>' | b'=')).count()
    };
    if sign > 0 && starts_name(sign) {
        return sign;
    }
    let ends = |&(index, character): &(usize, char)| match character {
        'a'..='z' | '0'..='9' | '-' => false,
        '(' | ')' | ';' => true,
        '?' => starts_name(index + 1),
        _ => is_blank(character) || character.is_control(),
    };
    rest.char_indices().skip(1).find(ends).map_or(rest.len(), |(index, _)| index)
}
