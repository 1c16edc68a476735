//! The reports of AddressSanitizer and its kin, in a runner's standard error.

use std::process::Command;

/// So many of the innermost functions tell one bug from another.
const FRAMES: usize = 3;
const UNDEFINED: &str = ": runtime error: ";

/// Without this, UndefinedBehaviorSanitizer goes on after its report, which is then never read.
pub(super) fn set_options(command: &mut Command) {
    const VARIABLE: &str = "UBSAN_OPTIONS";
    let own = std::env::var(VARIABLE).unwrap_or_default();
    command.env(VARIABLE, format!("halt_on_error=1:print_stacktrace=1:{own}"));
}

pub(super) fn has_begun(stderr: &[u8]) -> bool {
    let text = String::from_utf8_lossy(stderr);
    text.contains("Sanitizer") || text.contains(UNDEFINED)
}

/// As in `heap-buffer-overflow in match < pcre2_match, at pcre2_match.c:1070`. What comes before
/// `, at` is the same for each case of one bug, and in each build that has it.
pub(super) fn summary(stderr: &str) -> Option<String> {
    let mut lines = stderr.lines().map(str::trim);
    let kind = lines.find_map(|line| match line.split_once("Sanitizer: ") {
        Some((before, rest)) if before.contains("ERROR: ") || before.contains("WARNING: ") => {
            Some(rest.split([':', '(']).next()?.split(" on ").next()?.trim())
        }
        _ => line.contains(UNDEFINED).then_some("undefined behavior"),
    })?;
    let stack =
        lines.skip_while(|line| !line.starts_with("#0 ")).take_while(|line| line.starts_with('#'));
    let frames: Vec<_> = stack.filter_map(frame).take(FRAMES).collect();
    let functions: Vec<_> = frames.iter().map(|(function, _)| *function).collect();
    Some(match frames.first() {
        Some((_, place)) => format!("{kind} in {}, at {place}", functions.join(" < ")),
        None => kind.to_owned(),
    })
}

/// The function and the place of `#1 0x55d0 in match src/pcre2_match.c:1070`, unless it is the
/// sanitizer's own or has no name.
fn frame(line: &str) -> Option<(&str, &str)> {
    let (function, place) =
        line.split_once(" in ")?.1.split(" (BuildId").next()?.rsplit_once(' ')?;
    let is_own = ["__interceptor_", "__asan", "__ubsan", "__msan", "__sanitizer"]
        .iter()
        .any(|it| function.starts_with(it))
        || ["libsanitizer/", "compiler-rt/"].iter().any(|it| place.contains(it));
    // The types of a C++ function's parameters make its name long.
    let function = function.split('(').next().filter(|it| !it.is_empty()).unwrap_or(function);
    (!is_own).then(|| (function, place.rsplit('/').next().unwrap_or(place).trim_end_matches(')')))
}

#[cfg(test)]
mod tests {
    use super::summary;

    #[test]
    fn a_report_comes_to_its_kind_and_the_innermost_functions_of_its_first_stack() {
        let overflow = "=====\n==71==ERROR: AddressSanitizer: heap-buffer-overflow on address 0x60 at pc 0x7f\n\
            READ of size 2 at 0x60 thread T0\n\
            #0 0x7f in __interceptor_memcmp ../../src/libsanitizer/interceptors.inc:932\n\
            #1 0x55 in re::Scan::step(char const*, int) /a/scan.cc:10:3\n\
            #2 0x56 in search /a/search.c:20\n#3 0x57 in ask runner.c:30\n#4 0x58 in main runner.c:40\n\n\
            allocated by thread T0 here:\n#0 0x7e in malloc x.c:1\n";
        let said = "heap-buffer-overflow in re::Scan::step < search < ask, at scan.cc:10:3";
        assert_eq!(summary(overflow).unwrap(), said);
        let shift =
            "a.c:3:9: runtime error: shift exponent 40 is too large\n #0 0x1 in bit a.c:3\n";
        assert_eq!(summary(shift).unwrap(), "undefined behavior in bit, at a.c:3");
        assert_eq!(
            summary("==1==ERROR: AddressSanitizer: SEGV on unknown address").unwrap(),
            "SEGV"
        );
        assert_eq!(summary("Traceback\nKeyError: Sanitizer: 1"), None);
    }
}
