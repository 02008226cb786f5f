//! Gives back the letters that case folding takes from a word list: Greek's final `ς`, and German's `ß`.

/// German stems that have `ß`. A space stands for the start or the end of a word. Stems that are as often
/// written with `ss`, such as that of `Masse` and `Maße`, are not listed.
const WITH_SHARP_S: &str = "straße|fuß|füß|groß|größ|mäßig|gemäß|spaß|späß|gruß|grüß|süß|stoß|stöß|bloß|blöß|soße|gefäß|\
    gesäß|klöß|bußg|büßen|maßn|maßs|maßg|maßl|maßb|maß |rmaßen|mutmaß|anmaß|ließ|gieß|schieß|genieß|spieß|sprieß|grieß|\
    hieß|stieß|dreißig|außen|außer|äußer|strauß|preuß|fleiß|schweiß|scheiß|schmeiß|schleiß|beiß| heiß|verheiß| weiß|\
    eiweiß|zweiß| reiß|rreiß|breiß|sreiß|freiß|hinreiß|mitreiß|meißel| saß| besaß|vergaß| fraß| aß | aßen ";
/// Words that hold the letters of such a stem by chance.
const WITH_SS: [&str; 4] = ["fussel", "aussend", "weissag", "grossist"];

/// A word of the list for the language that has this code, as it is written in lower case.
pub fn unfold(code: &str, word: &str) -> String {
    if let Some(stem) = word.strip_suffix('σ').filter(|stem| !stem.is_empty()) {
        return format!("{stem}ς");
    }
    if code != "de" || !word.contains("ss") || WITH_SS.iter().any(|other| word.contains(other)) {
        return word.into();
    }
    let mut word = format!(" {word} ");
    for stem in WITH_SHARP_S.split('|') {
        word = word.replace(&stem.replace('ß', "ss"), stem);
    }
    word.trim().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_come_back_as_they_were_written() {
        let german = "fußball hauptstraße großstadt weiß maßstab wasser masse fussel kreisstadt hinweisschild dass";
        for word in german.split(' ') {
            assert_eq!(unfold("de", &word.replace('ß', "ss")), word);
        }
        assert_eq!([unfold("el", "κόσμοσ"), unfold("en", "gross")], ["κόσμος", "gross"]);
    }
}
