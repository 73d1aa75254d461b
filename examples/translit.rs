//! Writes Russian in Latin letters, after the BGN/PCGN system of English atlases.

mod common;

use common::Command;
use std::process::ExitCode;

bistack::rewrite! {
    /// Rules apply from left to right, so what stands before a letter is in Latin already, and what follows is not.
    struct Romanise;

    class Capital('А'..='Я', 'Ё');
    class Vowel('a', 'e', 'i', 'o', 'u', 'y', 'A', 'E', 'I', 'O', 'U', 'Y');
    class Consonant(('a'..='z' | 'A'..='Z') - Vowel);

    // After a consonant these two lose their glide. Such a match starts further left than the letter, so it goes first.
    Consonant "e" <- Consonant 'е';  Consonant "ë" <- Consonant 'ё';
    Consonant "E" <- Consonant 'Е';  Consonant "Ë" <- Consonant 'Ё';
    "ye" <- 'е';  "yë" <- 'ё';  "Ye" <- 'Е';  "Yë" <- 'Ё';

    // Before another capital, all of a digraph is in capitals.
    "ZH" <- 'Ж' &Capital;  "KH" <- 'Х' &Capital;  "TS" <- 'Ц' &Capital;  "CH" <- 'Ч' &Capital;  "SH" <- 'Ш' &Capital;
    "SHCH" <- 'Щ' &Capital;  "YU" <- 'Ю' &Capital;  "YA" <- 'Я' &Capital;  "YE" <- 'Е' &Capital;

    "”" <- 'ъ' | 'Ъ';
    "’" <- 'ь' | 'Ь';

    "a" <- 'а';  "b" <- 'б';  "v" <- 'в';  "g" <- 'г';  "d" <- 'д';  "zh" <- 'ж';
    "z" <- 'з';  "i" <- 'и';  "y" <- 'й';  "k" <- 'к';  "l" <- 'л';  "m" <- 'м';
    "n" <- 'н';  "o" <- 'о';  "p" <- 'п';  "r" <- 'р';  "s" <- 'с';  "t" <- 'т';
    "u" <- 'у';  "f" <- 'ф';  "kh" <- 'х';  "ts" <- 'ц';  "ch" <- 'ч';  "sh" <- 'ш';
    "shch" <- 'щ';  "y" <- 'ы';  "e" <- 'э';  "yu" <- 'ю';  "ya" <- 'я';

    "A" <- 'А';  "B" <- 'Б';  "V" <- 'В';  "G" <- 'Г';  "D" <- 'Д';  "Zh" <- 'Ж';
    "Z" <- 'З';  "I" <- 'И';  "Y" <- 'Й';  "K" <- 'К';  "L" <- 'Л';  "M" <- 'М';
    "N" <- 'Н';  "O" <- 'О';  "P" <- 'П';  "R" <- 'Р';  "S" <- 'С';  "T" <- 'Т';
    "U" <- 'У';  "F" <- 'Ф';  "Kh" <- 'Х';  "Ts" <- 'Ц';  "Ch" <- 'Ч';  "Sh" <- 'Ш';
    "Shch" <- 'Щ';  "Y" <- 'Ы';  "E" <- 'Э';  "Yu" <- 'Ю';  "Ya" <- 'Я';
}

fn main() -> ExitCode {
    Command::new("translit", "Prints a Russian text in Latin letters.").run(|file, out| {
        let text = file.text()?;
        let romanised = Romanise::rewrite(&text).map_err(|error| error.render(&file.name, &text))?;
        Ok(out.write_all(romanised.as_bytes())?)
    })
}
