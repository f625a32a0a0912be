//! Listings: the text form of a program, as Microsoft's compiler prints it and as people type it.

mod cursor;
mod declaration;
mod header;
mod instruction;
mod literal;
mod operand;
mod print;

use std::ops::Range;
use std::sync::Arc;

use self::cursor::Cursor;
use crate::error::{Error, Result, Warning};
use crate::input::Source;
use crate::sm5::{Location, Profile, Program, Slot};

/// Whether a text starts as a listing does: with a profile, or with a declaration if the profile was forgotten.
pub fn is_listing(text: &str) -> bool {
    let code = without_comments(text);
    statements(&code).next().is_some_and(|span| {
        let first = Cursor::new(&code, span).word().to_ascii_lowercase();
        Profile::parse(&first).is_some() || first.starts_with("dcl_")
    })
}

/// Reads a listing. The program is not yet validated.
pub fn read(source: &Arc<Source>) -> Result<Program> {
    let code = without_comments(&source.text);
    let mut statements = statements(&code);
    let first = statements.next().unwrap_or(0..0);
    let Some(profile) = Profile::parse(code[first.clone()].trim()) else {
        let error = Error::new("a listing starts with its profile").help("put `cs_5_0` on the first line");
        return Err(source.place(error, first));
    };
    let location = |span: &Range<usize>| Location { source: 0, line: source.line_of(span.start), call: 0 };
    let program = Program::new(profile, location(&first), vec![source.clone()]);
    let mut reader = Reader { program, at: location(&first), ranges: Vec::new(), declares_temps: false };
    for span in statements {
        reader.at = location(&span);
        let mut cursor = Cursor::new(&code, span);
        reader.statement(&mut cursor).map_err(|error| source.place(error, cursor.last_token()))?;
    }
    Ok(reader.finish(&source.text))
}

struct Reader {
    program: Program,
    at: Location,
    /// Shader Model 5.1 names a resource by an identifier. Each has the position of its resource.
    ranges: Vec<(Slot, usize)>,
    declares_temps: bool,
}

impl Reader {
    fn statement(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        let name = cursor.word().to_ascii_lowercase();
        if name.starts_with("dcl_") || name == "hs_decls" {
            self.declaration(&name, cursor)?;
        } else {
            let instruction = self.instruction(&name, cursor)?;
            self.program.instructions.push(instruction);
        }
        cursor.expect_end()
    }

    fn warn(&mut self, warning: Error) {
        self.program.warnings.push(Warning(self.program.place(warning, self.at)));
    }

    fn finish(mut self, text: &str) -> Program {
        header::apply(text, &mut self.program.resources);
        if !self.declares_temps {
            self.program.count_temps();
        }
        self.program
    }
}

/// Blanks comments and `#line` directives, and keeps every other byte in its place.
fn without_comments(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        // The `#` of `1.#INF` follows a dot.
        let comment = if rest.starts_with("//") || first == ';' || (first == '#' && !code.ends_with('.')) {
            rest.find('\n').unwrap_or(rest.len())
        } else if let Some(body) = rest.strip_prefix("/*") {
            body.find("*/").map_or(rest.len(), |end| end + 4)
        } else {
            code.push(if first == '\0' { ' ' } else { first });
            rest = &rest[first.len_utf8()..];
            continue;
        };
        code.extend(rest[..comment].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        rest = &rest[comment..];
    }
    code
}

/// Each statement's bytes, without the instruction number and offset before it. Braces may span lines.
fn statements(code: &str) -> impl Iterator<Item = Range<usize>> {
    let (mut start, mut depth) = (0, 0i64);
    let lines = code.split_inclusive(move |c| {
        depth += i64::from(c == '{') - i64::from(c == '}');
        c == '\n' && depth <= 0
    });
    lines.filter_map(move |line| {
        start += line.len();
        let mut statement = line.trim_start();
        while statement.starts_with(|c: char| c.is_ascii_digit()) {
            let after_number = statement.trim_start_matches(|c: char| c.is_ascii_hexdigit() || c == 'x');
            statement = after_number.trim_start_matches(':').trim_start();
        }
        let from = start - statement.len();
        (!statement.is_empty()).then(|| from..from + statement.trim_end().len())
    })
}
