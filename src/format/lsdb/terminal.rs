//! What a terminal would have shown of a log: no escape codes, erased text or pager prompts.
//!
//! Line feeds are kept, so that errors have the log's line numbers.

use std::iter::Peekable;
use std::str::Chars;

/// How the prompts of pagers open and close.
const PAGERS: [(&str, &str); 5] = [
    ("<--- More", "--->"),
    ("---(more", ")---"),
    ("--More", "--"),
    ("-- More", "--"),
    ("(END", ")"),
];

pub(in crate::format) fn render(log: &str) -> String {
    let mut text = String::with_capacity(log.len());
    for line in log.lines() {
        // After a bare carriage return both parts are kept: it may be a line end.
        for (index, part) in line.trim_end_matches('\r').split('\r').enumerate() {
            text.extend((index > 0).then_some('\r'));
            text += without_prompts(&edited(part));
        }
        text.push('\n');
    }
    text
}

/// The lines of a rendered log that are not blank, trimmed.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.split(['\n', '\r']).map(str::trim);
    lines.filter(|line| !line.is_empty())
}

/// Applies backspaces and leftward moves, which erase, and drops other control codes.
fn edited(line: &str) -> String {
    let (mut shown, mut rest) = (String::new(), line.chars().peekable());
    while let Some(character) = rest.next() {
        let erased = match character {
            '\u{8}' => 1,
            '\u{1b}' => escape(&mut rest),
            _ => {
                let is_blank = character.is_whitespace();
                let visible = Some(character).filter(|c| !c.is_control());
                shown.extend(if is_blank { Some(' ') } else { visible });
                0
            }
        };
        for _ in 0..erased.min(shown.len()) {
            shown.pop();
        }
    }
    shown
}

/// Passes over an escape sequence, and returns how far it moves the cursor to the left.
fn escape(rest: &mut Peekable<Chars>) -> usize {
    match rest.next() {
        Some('[') => {
            let count = String::from_iter(std::iter::from_fn(|| rest.next_if(|&c| c < '@')));
            if rest.next() == Some('D') {
                return count.parse().unwrap_or(1);
            }
        }
        // A window title, which ends with a bell or with ESC \.
        Some(']') => while rest.next_if(|c| !"\u{7}\u{1b}".contains(*c)).is_some() {},
        Some('(' | ')') => _ = rest.next(),
        _ => {}
    }
    0
}

/// Without the time at which a logger received the line, and the pager prompts that it follows.
fn without_prompts(mut line: &str) -> &str {
    let stamp = line.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    if let Some((_, rest)) = stamp.filter(|(time, _)| is_time(time)) {
        line = rest;
    }
    let after = |line, (opening, closing): (&str, &str)| {
        let rest = str::trim_start(line).strip_prefix(opening)?;
        rest.split_once(closing).map(|(_, rest)| rest)
    };
    while let Some(rest) = PAGERS.into_iter().find_map(|pager| after(line, pager)) {
        line = rest;
    }
    line
}

fn is_time(text: &str) -> bool {
    let is_clock = |part: &[u8]| matches!(part, [b':', b'0'..=b'5', b'0'..=b'9', b':']);
    text.as_bytes().windows(4).any(is_clock)
}

/// Whether the line opens with a prompt: `ams#`, `ams>` or `root@ams:~$`.
pub(super) fn is_prompt(line: &str) -> bool {
    let first = line.split(' ').next().unwrap_or_default();
    first.starts_with(char::is_alphanumeric) && first.contains(['#', '>', '$'])
}
