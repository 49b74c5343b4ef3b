//! Help with single words: misspelt names and mistyped numbers.

/// The known word that `word` is probably a slip for.
pub fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(64).collect();
    let scored = known.into_iter().filter_map(|option| {
        let lower = option.to_lowercase();
        let slips = strsim::damerau_levenshtein(&word, &lower);
        let (short, long) = (word.len().min(lower.len()), word.len().max(lower.len()));
        let is_part = short >= 3 && (word.contains(&lower) || lower.contains(&word));
        (slips <= (long + 1) / 3 || is_part).then_some((slips, option))
    });
    scored
        .min_by_key(|(slips, _)| *slips)
        .map(|(_, option)| option)
}

/// A hint for an unknown word: the likeliest known one, or else a list of them.
pub fn did_you_mean<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    const MOST_LISTED: usize = 24;
    let known = Vec::from_iter(known);
    if let Some(near) = suggest(word, known.iter().copied()) {
        return Some(format!("did you mean `{near}`?"));
    }
    let more = if known.len() > MOST_LISTED {
        ", …"
    } else {
        ""
    };
    let listed = known[..known.len().min(MOST_LISTED)].join(", ");
    (!known.is_empty()).then(|| format!("the choices are {listed}{more}"))
}

/// Reads a finite number, or says why the word is not one.
pub fn number(word: &str) -> Result<f64, String> {
    let plain = word.trim().replace('−', "-");
    let pointed = plain.replace(',', ".");
    match plain.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => Err(format!("`{word}` is not a finite number")),
        Err(_) if pointed.parse::<f64>().is_ok() => Err(format!(
            "`{word}` has a decimal comma; write it with a point, as {pointed}"
        )),
        Err(_) => Err(format!("`{word}` is not a number")),
    }
}
