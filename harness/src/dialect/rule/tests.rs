use rederive_oracle::search::{Input, Matcher, Searcher};

use crate::case::Options;
use crate::dialect::{Dialect, Specified, Translation, Untranslatable};

fn file(format: u32, base: &str, lines: &str) -> Result<Dialect, String> {
    Dialect::from_toml(&format!("format = {format}\nname = 'x'\nbase = '{base}'\n{lines}"))
        .map_err(|error| error.to_string())
}

fn translate(dialect: &Dialect, text: &str) -> Result<Translation, Untranslatable> {
    dialect.translate(&dialect.parse(text, "").unwrap(), &Options::default())
}

fn spans(dialect: &Dialect, text: &str, haystack: &str) -> Option<(usize, usize)> {
    let trees = [translate(dialect, text).unwrap().meaning];
    let mut searcher = Searcher::of_trees(&trees, dialect.rules(), Default::default()).unwrap();
    searcher.find(&Input::new(haystack)).unwrap().map(|it| (it.span.start, it.span.end))
}

#[test]
fn a_description_fits_the_parts_that_it_names_and_no_others() {
    for (feature, fits, spares) in [
        ("capture in negative look-behind", r"(?<!(?:(a)))", r"(?<=(a))(?!(b))"),
        ("dot in repeat in repeat", "(?:a.+)*", "(?:a.)*b+"),
        (r"\G with call", r"\G(a)(?1)", r"\G(a)"),
        ("repeated assertion", "(?:(?i)^)*", "(?:^a)*(^)*"),
        ("repeated-branch assertion", "(?:a|(?:b|$))*", "(?:a|b(?:c|$))*|^"),
        ("blank branch", "a|(?:b{0})()", "a|(?:)b"),
        (r"\G !leading", r"a?\G", r"(?i)b|(\G)"),
        ("caseless posix-class", "(?i)a|[[:alpha:]]", "(?i:a)[[:alpha:]]"),
        ("range non-ascii-literal", "[a-é]", "[a-bé]"),
        ("negation property", r"[a\PL]", r"[^\pL]"),
        (r"\p{sc=*}", r"\p{sc=Greek}", r"\pL"),
        (r"\p{Ahom}", r"[a\P{sc=Ahom}]", r"\p{sc=Greek}"),
        ("[:upper:]", "[[:^upper:]]", "[[:lower:]]"),
        (r"[\x00-\x1F]", r"[\x01-a]", r"a\s"),
        ("empty-class", r"[^\s\S]", r"[^\s]"),
        ("varying-width in look-behind", "(?<=ab?)", "(?<=(?:a|b){2})c*"),
        ("unbounded", "a{2,}", "a{2,3}"),
        ("varying-count", "a{2,3}", "a{2}"),
        ("repeated nullable capturing", "(?:a|())+", "(?:a|)+(a)+"),
        ("negative condition", "(?(?!a)b)", "(?(?=a)(?!b))"),
        (r"$ !multi-line", "$", "(?m)$"),
    ] {
        let lines = format!("meaning.rules.r = {{ feature = '{feature}', is = 'refused' }}");
        let dialect = file(2, "pcre2", &lines).unwrap();
        assert!(translate(&Dialect::named("pcre2").unwrap().with_all_constructs(), fits).is_ok());
        assert!(translate(&dialect, fits).is_err(), "{feature}: {fits}");
        assert!(translate(&dialect, spares).is_ok(), "{feature}: {spares}");
    }
}

#[test]
fn a_rule_leaves_out_no_more_than_it_says() {
    let with = |keys| file(2, "pcre2", &format!("[meaning.rules.r]\nfeature = 'lazy'\n{keys}"));
    for (ruling, specified) in [("groups", Specified::Spans), ("spans", Specified::Existence)] {
        let dialect = with(format!("is = '{ruling}-unspecified'")).unwrap();
        assert_eq!(translate(&dialect, "(a)*?").unwrap().specified, specified);
        assert_eq!(translate(&dialect, "(a)*").unwrap().specified, Specified::Groups);
        assert!(translate(&dialect, r"(a)*?\1").is_err());
    }
    let dialect = with("haystack = '\\p{Lu}'\nis = 'unspecified'".to_owned()).unwrap();
    let covers = |text, haystack: &str| {
        dialect.covers(&translate(&dialect, text).unwrap(), haystack.as_bytes())
    };
    assert_eq!(covers("a*?", "aB"), Err(r"lazy, with \p{Lu} in the haystack"));
    assert_eq!((covers("a*?", "ab"), covers("a*", "aB")), (Ok(()), Ok(())));
}

#[test]
fn the_rule_of_a_mode_holds_where_a_flag_has_switched_that_on() {
    let dialect =
        file(2, "python", "modes.ascii.meaning.rules.r = { feature = 'dot', is = 'refused' }");
    let dialect = dialect.unwrap();
    assert!(translate(&dialect, "a(?a:.)").is_err() && translate(&dialect, "(?a:a).").is_ok());
}

#[test]
fn a_construct_means_its_definition() {
    let lines = r"[meaning.definitions]
'(?s).' = '(?>\r\n|.)'
'\w' = '[\w\-]'
'(?m)^' = '(?<![^;])'
'(?-m)$' = '(?=(?:;;|[,.])?\z)'
'\Z' = '(?<=\w\s*)\z'";
    let dialect = file(2, "pcre2", lines).unwrap();
    for (text, haystack, wanted) in [
        ("(?s).", "\r\n", Some((0, 2))),
        (".", "\r\n", Some((0, 1))),
        (r"[\w]+", "a-b", Some((0, 3))),
        (r"\W", "-+", Some((1, 2))),
        (r"a\b", "a- a", Some((3, 4))),
        ("(?m)^b", "\nb;b", Some((3, 4))),
        ("^b", ";b", None),
        ("a$", "a;a;;", Some((2, 3))),
        (r"(?<=\Z)", "-  ", Some((3, 3))),
    ] {
        assert_eq!(spans(&dialect, text, haystack), wanted, "{text}");
    }
    assert!(translate(&dialect, "$(?m)^a").unwrap().meaning.is_regular());
}

#[test]
fn a_mistake_in_a_rule_a_definition_or_a_source_is_named_with_its_line() {
    for (lines, wanted) in [
        (
            "[meaning.rules.r]\nis = 'refused'\nfeature = 'cat'",
            "line 6: unknown word `cat`, expected",
        ),
        ("[meaning.rules.r]\nis = 'refused'\nfeature = 'dot in'", "line 6: a feature is missing"),
        ("[meaning.rules.r]\nis = 'refused'\nfeature = []", "line 6: invalid length 0"),
        (
            "[meaning.rules.r]\nis = 'refused'\nfeature = '\\p{Cat}'",
            "`Cat` is not a Unicode property",
        ),
        ("[meaning.rules.r]\nis = 'refused'\nfeature = '!'", "is not one construct"),
        ("[meaning.rules.r]\nis = 'refused'", "line 4: this rule would leave out every case"),
        ("[meaning.rules.r]\nis = 'refused'\nhaystack = 'a'", "must have `is = \"unspecified\"`"),
        ("[meaning.rules.r]\nis = 'unspecified'\nhaystack = 'a+'", "`a+` is not one class"),
        ("[meaning.rules]\nno-such = 'absent'", "line 5: there is no rule `no-such` to remove"),
        ("[meaning.definitions]\n'\\w' = 'a+'", r"the definition of `\w`: `a+` is not one class"),
        ("[meaning.definitions]\n'\\W' = 'a'", r"define `\w` in place of `\W`"),
        ("[meaning.definitions]\n'$' = '(a)'", "it may not capture"),
        ("[meaning.definitions]\n'$' = '(?='", "the definition of `$`: in `(?=`: unclosed group"),
        ("[meaning.definitions]\na = 'b'", "`a` cannot be defined"),
        ("[meaning]\nword = { value = 'ascii', source = 1 }", "line 5: `source` must be a text"),
        ("[meaning]\nword = { value = 'ascii', sauce = '' }", "line 5: unknown key `sauce`"),
        ("[meaning]\nword = { value = 'wide', observed = '' }", "line 5: unknown variant `wide`"),
    ] {
        let error = file(2, "pcre2", lines).unwrap_err();
        assert!(error.contains(wanted), "{lines}: {error}");
    }
    assert!(file(1, "pcre2", "[meaning.rules]").unwrap_err().contains("needs `format = 2`"));
}

#[test]
fn only_what_an_engine_refuses_is_left_out() {
    let rows: [(&str, &[&str], &[&str]); 3] = [
        (
            "fancy-regex",
            &[r"a\g<0>", r"|(b?\g<1>)", r"(\g<2>?)(\g<1>?)", r"(?:(?=a))?", r"(a)(?(1)|)"],
            &[r"a\g<0>?", r"(a)\g<1>", r"(a|b\g<2>)(\g<1>)", r"((?=a))?", r"(a)(?(1)|b)"],
        ),
        ("perl", &[r"a\G", r"(?:\Ga)*", r"(a|\G)(?1)"], &[r"\Ga", r"b|(\Ga)"]),
        ("java", &[r"(?<=(?:a|b){2})"], &[r"(?<=(?:a|b)?)", r"(?<=(?:ab){1,2})"]),
    ];
    for (name, refused, taken) in rows {
        let dialect = Dialect::named(name).unwrap().with_all_constructs();
        refused.iter().for_each(|it| assert!(translate(&dialect, it).is_err(), "{name}: {it}"));
        taken.iter().for_each(|it| assert!(translate(&dialect, it).is_ok(), "{name}: {it}"));
    }
}

#[test]
fn a_file_of_format_1_edits_its_base_s_quirks_and_lists_as_before() {
    for (base, line, text, is_taken) in [
        ("pcre2", "quirks = ['+no-repeated-look']", "(?=a)*", false),
        ("pcre2", "quirks = ['-no-repeated-look']", "(?=a)*", true),
        ("oniguruma", "quirks = ['-no-text-end-in-look-behind']", r"(?<=\z)", true),
        ("oniguruma", "quirks = ['-no-text-end-in-look-behind']", r"(?<!(a))", false),
        ("oniguruma", "quirks = ['locale']", r"(?<!(a))\g<0>", true),
        ("oniguruma", "quirks = ['locale']", "[a-é]", false),
        ("oniguruma", "quirks = []", r"(?<!(a))\g<0>", true),
        ("pcre2", "quirks = ['all']", "a|", false),
        ("pcre2", "not-in-look-ahead = ['+dot']", r"(?=\K)", false),
        ("pcre2", "not-in-look-ahead = ['dot']", r"(?=\K)", true),
        ("pcre2", "not-in-look-behind = ['dot']", "(?<=.)", false),
        ("ruby", "not-in-look-behind = ['-atomic-group']", "(?<=(?>a))", true),
    ] {
        let dialect = file(1, base, &format!("[meaning]\n{line}")).unwrap();
        assert_eq!(translate(&dialect, text).is_ok(), is_taken, "{base}, {line}: {text}");
    }
    let perl = |lines| spans(&file(1, "perl", lines).unwrap(), r"\h", "\u{180E}");
    assert_eq!((perl(""), perl("meaning.quirks = ['-no-mongolian-space']")), (None, Some((0, 3))));
    let error = file(1, "go", "[[releases]]\nmeaning.quirks = [\n'+odd']").unwrap_err();
    assert!(error.starts_with("line 6: unknown name `odd`, expected one of `"), "{error}");
}
