//! The files and the numbers that a command is given.

use saddleplan::{File, decode};
use std::io::Read;
use std::path::Path;

/// Enough for the largest text that the reader accepts, in any encoding; and an end to `/dev/zero`.
const MOST_BYTES: u64 = 130 << 20;

pub struct Input {
    pub name: String,
    pub text: String,
}

impl Input {
    /// `-` is standard input.
    pub fn read(path: &Path) -> Result<Self, String> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "<stdin>".to_owned() } else { path.display().to_string() };
        let mut bytes = Vec::new();
        let read = match is_stdin {
            true => std::io::stdin().take(MOST_BYTES).read_to_end(&mut bytes),
            false => std::fs::File::open(path).and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes)),
        };
        match read {
            Ok(size) if size as u64 == MOST_BYTES => Err(format!("{name} is larger than the limit of 32 MB")),
            Ok(_) => Ok(Self { name, text: decode(&bytes) }),
            Err(error) => Err(format!("cannot read {name}: {error}")),
        }
    }
}

/// The texts of a command, by the argument that each was passed as.
pub struct Inputs(pub Vec<(File, Input)>);

impl Inputs {
    pub fn read(paths: &[(File, Option<&Path>)]) -> Result<Self, String> {
        let given = paths.iter().filter_map(|&(file, path)| Some((file, path?)));
        given.map(|(file, path)| Ok((file, Input::read(path)?))).collect::<Result<_, _>>().map(Self)
    }

    /// Where one file holds the whole task, it stands for the problem too.
    pub fn get(&self, file: File) -> &Input {
        &self.0.iter().find(|(own, _)| *own == file).unwrap_or(&self.0[0]).1
    }

    pub fn text(&self, file: File) -> &str {
        &self.get(file).text
    }
}

/// Plans print times to a millionth, so a smaller separation would vanish.
pub fn separation(text: &str) -> Result<f64, String> {
    let number = not_negative(text).ok().filter(|&number| number >= 1e-6);
    number.ok_or_else(|| "expected a number that is 0.000001 or more".to_owned())
}

pub fn not_negative(text: &str) -> Result<f64, String> {
    let number =
        text.replace('_', "").parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0);
    number.ok_or_else(|| "expected a number that is 0 or more".to_owned())
}
