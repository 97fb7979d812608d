//! Random changes to a certificate.

use fastrand::Rng;
use itertools::Itertools;

/// Deletes, repeats or moves a line, or changes a word.
pub fn mutate_text(text: &str, random: &mut Rng) -> String {
    let mut lines = text.lines().map(String::from).collect_vec();
    let [here, there] = [(); 2].map(|()| random.usize(..lines.len()));
    let mut words = lines[here].split(' ').map(String::from).collect_vec();
    let at = random.usize(..words.len());
    match random.u8(..7) {
        0 => words.clear(),
        1 => return [&lines[..there], &lines[here..]].concat().join("\n"),
        2 => words = vec![std::mem::replace(&mut lines[there], words.join(" "))],
        3 => words[at].clear(),
        4 => words[at] = format!("-{}", words[at]).replace("--", ""),
        5 => {
            words[at] = random
                .choice(text.split_whitespace().collect_vec())
                .unwrap()
                .into()
        }
        _ => words[at] = words[at].replacen(char::is_numeric, &random.u8(..6).to_string(), 1),
    }
    lines[here] = words.join(" ");
    lines.join("\n")
}
