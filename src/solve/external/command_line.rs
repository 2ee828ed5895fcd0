//! The user's own command for a solver. No shell reads it.

use std::path::PathBuf;
use std::process::Command;

use super::workspace::{Files, Workspace};
use super::{Request, locate};
use crate::{Error, StartFormat};

const SHELL_WORDS: [&str; 6] = [">", "|", "&&", ";", "<", ">{solution}"];
const PLACEHOLDERS: [&str; 3] = ["{model}", "{solution}", "{start}"];

pub struct CommandLine {
    name: String,
    program: PathBuf,
    /// A suffix that became part of its file's name is taken off its placeholder.
    arguments: Vec<String>,
    files: Files,
    start_format: Option<StartFormat>,
}

impl CommandLine {
    pub fn parse(line: &str, start_format: Option<StartFormat>) -> Result<Self, Error> {
        let refuse = |fault: &str| Error::Options(format!("--solver-cmd {fault}"));
        let words = split(line, cfg!(windows)).ok_or_else(|| refuse("has a quote that is never closed"))?;
        if !words.iter().skip(1).any(|word| word.contains("{model}")) {
            return Err(refuse("needs {model}, as in 'mysolver {model} {solution}'"));
        }
        if let Some(word) = words.iter().find(|word| SHELL_WORDS.contains(&word.as_str())) {
            return Err(refuse(&format!(
                "runs no shell, so `{word}` has no meaning; without {{solution}}, what the solver prints is read"
            )));
        }
        // A program's path may have spaces and no quotes.
        let length = (1..words.len()).find(|&length| locate(&words[..length].join(" ")).is_ok()).unwrap_or(1);
        let name = words[..length].join(" ");
        let mut arguments = words[length..].to_vec();
        let [model, solution, start] = PLACEHOLDERS.map(|placeholder| take_suffix(&mut arguments, placeholder));
        if let Some(suffix) = model.as_deref().filter(|suffix| !matches!(*suffix, ".mps" | ".lp")) {
            return Err(refuse(&format!("can write {{model}}.mps or {{model}}.lp, but not {{model}}{suffix}")));
        }
        let usual = Files::default();
        let files = Files {
            model: model.map_or(usual.model, |suffix| format!("model{suffix}")),
            solution: solution.map_or(usual.solution, |suffix| format!("solution{suffix}")),
            start: start.map_or(usual.start, |suffix| format!("start{suffix}")),
        };
        Ok(Self { program: locate(&name)?, name, arguments, files, start_format })
    }

    pub fn files(&self) -> &Files {
        &self.files
    }

    /// `None` if the command takes no start.
    pub fn start_format(&self) -> Option<StartFormat> {
        let program = self.program.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
        let implied = match program.as_str() {
            _ if self.files.start.ends_with(".xml") => StartFormat::Cplex,
            "cplex" => StartFormat::Cplex,
            "cbc" => StartFormat::Cbc,
            _ => StartFormat::Miplib,
        };
        self.mentions("{start}").then(|| self.start_format.unwrap_or(implied))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn mentions(&self, placeholder: &str) -> bool {
        self.arguments.iter().any(|word| word.contains(placeholder))
    }

    /// The paths are whole, as the command runs where the user is.
    pub fn command(&self, workspace: &Workspace, request: Request) -> Command {
        let fill_in = |word: &String| {
            let is_script = word.contains(char::is_whitespace);
            let word = word.replace("{time_limit}", &request.whole_seconds_asked().to_string());
            let word = word.replace("{threads}", &request.threads.unwrap_or(1).to_string());
            let Files { model, solution, start } = &self.files;
            PLACEHOLDERS.iter().zip([model, solution, start]).fold(word, |word, (placeholder, file)| {
                let path = workspace.path(file).to_string_lossy().into_owned();
                if is_script { into_script(&word, placeholder, &path) } else { word.replace(placeholder, &path) }
            })
        };
        let mut command = Command::new(&self.program);
        command.args(self.arguments.iter().map(fill_in));
        command
    }
}

/// The suffix, such as `.json`, that follows a placeholder wherever it stands, which is then taken off it.
/// A script that also uses `{solution}.tmp` beside `{solution}` means a file of its own by that.
fn take_suffix(words: &mut [String], placeholder: &str) -> Option<String> {
    let suffix_in = |rest: &str| {
        let end = rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '.').unwrap_or(rest.len());
        Some(rest[..end].trim_end_matches('.').to_owned()).filter(|suffix| suffix.starts_with('.'))
    };
    let mut suffixes = words.iter().flat_map(|word| word.split(placeholder).skip(1)).map(suffix_in);
    let suffix = suffixes.next()??;
    if !suffixes.all(|other| other.as_ref() == Some(&suffix)) {
        return None;
    }
    words.iter_mut().for_each(|word| *word = word.replace(&format!("{placeholder}{suffix}"), placeholder));
    Some(suffix)
}

/// In a word such as `read {model} optimize`, which the solver splits again, a path may need quotes.
fn into_script(script: &str, placeholder: &str, path: &str) -> String {
    let path = if cfg!(windows) { path.replace('\\', "/") } else { path.into() };
    if path.chars().all(|c| c.is_alphanumeric() || "/._-:".contains(c)) {
        return script.replace(placeholder, &path);
    }
    let escaped =
        ["\\", "\"", "$", "`"].iter().fold(path.clone(), |text, mark| text.replace(mark, &format!("\\{mark}")));
    let mut open_quote = None;
    let mut filled = String::new();
    for (index, piece) in script.split(placeholder).enumerate() {
        match open_quote {
            _ if index == 0 => {}
            None => filled += &format!("\"{escaped}\""),
            Some('"') => filled += &escaped,
            Some(_) => filled += &path,
        }
        for mark in piece.chars().filter(|c| matches!(c, '"' | '\'')) {
            open_quote = open_quote.map_or(Some(mark), |open| (open != mark).then_some(open));
        }
        filled += piece;
    }
    filled
}

/// The words of a line, or `None` if a quote is never closed. Unlike in a shell, a backslash stays
/// unless it stands before a character that needs it, and on Windows it always stays.
fn split(line: &str, is_windows: bool) -> Option<Vec<String>> {
    let (mut words, mut word) = (Vec::new(), None::<String>);
    let mut open_quote = None;
    let mut chars = line.chars().peekable();
    while let Some(c) = chars.next() {
        let is_quote = c == '"' || (c == '\'' && !(is_windows && word.is_some()));
        match (open_quote, c) {
            (None, _) if c.is_whitespace() => words.extend(word.take()),
            (None, _) if is_quote => (open_quote, word) = (Some(c), word.or(Some(String::new()))),
            (Some(open), _) if c == open => open_quote = None,
            (None | Some('"'), '\\') if !is_windows => {
                let is_in_word = word.as_ref().is_some_and(|word| !word.is_empty());
                let needs_it = |next: &char| match next {
                    '"' | '$' | '`' => true,
                    // Two at the start begin a network path.
                    '\\' => is_in_word,
                    _ => open_quote.is_none() && " '()&;<>|#*{}".contains(*next),
                };
                word.get_or_insert_default().push(chars.next_if(needs_it).unwrap_or(c));
            }
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.extend(word);
    open_quote.is_none().then_some(words)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn backslashes_of_paths_stay() {
        for is_windows in [false, true] {
            let words = split(r#"C:\tools\new.exe "D:\my runs\a" \\host\b 'c d' """#, is_windows).unwrap();
            assert_eq!(words, [r"C:\tools\new.exe", r"D:\my runs\a", r"\\host\b", "c d", ""]);
        }
        assert_eq!(split(r#""C:\runs\" C:\O'Neil\x"#, true).unwrap(), [r"C:\runs\", r"C:\O'Neil\x"]);
    }

    #[test]
    fn a_shells_escapes_still_work_outside_windows() {
        assert_eq!(split(r#"my\ solver "say \"hi\"" a\\b"#, false).unwrap(), ["my solver", "say \"hi\"", r"a\b"]);
        assert_eq!(split("a 'b", false), None);
    }

    #[test]
    fn a_path_in_a_script_is_quoted_once() {
        let filled = into_script(r#"read {m} "{m}" '{m}'"#, "{m}", "/my runs/m");
        assert_eq!(filled, r#"read "/my runs/m" "/my runs/m" '/my runs/m'"#);
        assert_eq!(into_script("read {m}", "{m}", "/runs/m"), "read /runs/m");
    }
}
