//! OSC's address patterns: `?`, `*`, `[a-z]`, `[!0-9]`, `{one,other}`, and `//` for any depth.

pub(super) fn is_pattern(address: &str) -> bool {
    address.contains(['?', '*', '[', '{']) || address.contains("//")
}

/// Letter case does not count. A pattern with an unclosed bracket matches nothing.
pub(super) fn matches(pattern: &str, address: &str) -> bool {
    let (pattern, address) = (pattern.to_lowercase(), address.to_lowercase());
    // Every way to match is followed at once, as what is left of the address, so that no pattern
    // takes long.
    let (mut pattern, mut rests) = (pattern.as_str(), vec![address.as_str()]);
    while !pattern.is_empty() && !rests.is_empty() {
        let Some((piece, after)) = split(pattern) else {
            return false;
        };
        rests = rests.iter().flat_map(|rest| consume(piece, rest)).collect();
        rests.sort_unstable_by_key(|rest| rest.len());
        rests.dedup();
        pattern = after;
    }
    rests.contains(&"")
}

/// The first piece of a pattern, and the rest.
fn split(pattern: &str) -> Option<(&str, &str)> {
    let length = match pattern.chars().next()? {
        '[' => pattern.find(']')? + 1,
        '{' => pattern.find('}')? + 1,
        '/' if pattern.starts_with("//") => 2,
        letter => letter.len_utf8(),
    };
    Some(pattern.split_at(length))
}

/// What can be left of `text` after one piece of a pattern has matched its start.
fn consume<'a>(piece: &str, text: &'a str) -> Vec<&'a str> {
    let one = |is_wanted: &dyn Fn(char) -> bool| {
        Vec::from_iter(text.strip_prefix(|letter| letter != '/' && is_wanted(letter)))
    };
    let inside = || &piece[1..piece.len() - 1];
    match piece {
        "?" => one(&|_| true),
        "*" => {
            let end = text.find('/').unwrap_or(text.len());
            (0..=end).filter_map(|start| text.get(start..)).collect()
        }
        "//" if text.starts_with('/') => {
            let slashes = text.match_indices('/');
            slashes.map(|(at, _)| &text[at + 1..]).collect()
        }
        _ if piece.starts_with('[') => match inside().strip_prefix('!') {
            Some(class) => one(&|letter| !holds(class, letter)),
            None => one(&|letter| holds(inside(), letter)),
        },
        _ if piece.starts_with('{') => {
            let words = inside().split(',');
            words.filter_map(|word| text.strip_prefix(word)).collect()
        }
        _ => Vec::from_iter(text.strip_prefix(piece)),
    }
}

fn holds(class: &str, letter: char) -> bool {
    let class = Vec::from_iter(class.chars());
    let mut rest = &class[..];
    loop {
        let range;
        (range, rest) = match rest {
            [first, '-', last, rest @ ..] => (*first..=*last, rest),
            [only, rest @ ..] => (*only..=*only, rest),
            [] => return false,
        };
        if range.contains(&letter) {
            return true;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::matches;

    #[test]
    fn patterns_match_as_osc_says() {
        for (pattern, address, expected) in [
            ("/set/*.decay", "/set/a.b.decay", true),
            ("/set/*a*y", "/set/bar.decay", true),
            ("/*", "/set/bar.decay", false),
            ("/trigger/tom?", "/trigger/TOM2", true),
            ("/trigger/tom?", "/trigger/tom", false),
            ("/trigger?tom", "/trigger/tom", false),
            ("/tom[1-3x]", "/tom2", true),
            ("/tom[1-3x]", "/tom-", false),
            ("/tom[1-]", "/tom-", true),
            ("/tom[!1-3]", "/tom2", false),
            ("/tom[!1-3]", "/tom4", true),
            ("/{tom,tomtom}2", "/tomtom2", true),
            ("/{kick,snare}", "/tom", false),
            ("//fader2", "/1/page/fader2", true),
            ("//fader2", "/fader2", true),
            ("//fader2", "/myfader2", false),
            ("/str?ng*", "/strängé", true),
            ("/tom[1", "/tom1", false),
        ] {
            assert_eq!(
                matches(pattern, address),
                expected,
                "{pattern} on {address}"
            );
        }
        assert!(!matches(
            &format!("/{}b", "*a".repeat(40)),
            &format!("/{}", "a".repeat(90))
        ));
    }
}
