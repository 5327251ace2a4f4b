//! The running command, as a report shows it. Reports are passed on, so it tells nothing of the user's folders.

use std::path::Path;

use super::ARGUMENTS;

/// Quoted for a POSIX shell.
pub fn command_line() -> String {
    let working_folder = std::env::current_dir().unwrap_or_default();
    let mut words = vec!["banc".to_owned()];
    for word in ARGUMENTS.get().into_iter().flatten() {
        let word = without_folders(&word.to_string_lossy(), &working_folder);
        let is_plain = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./=,:@+%".contains(c));
        words.push(if is_plain { word } else { format!("'{}'", word.replace('\'', r"'\''")) });
    }
    words.join(" ")
}

/// A path that is absolute, or that climbs out of the working folder, keeps only its last name.
fn without_folders(word: &str, working_folder: &Path) -> String {
    let options = ["--output=", "-o=", "-L=", "-o", "-L"];
    let option = options.into_iter().find(|option| word.starts_with(option)).unwrap_or_default();
    let path = Path::new(&word[option.len()..]);
    let path = match path.strip_prefix(working_folder) {
        // Everything is below the root.
        Ok(inside) if working_folder.parent().is_some() => inside,
        _ => path,
    };
    if !path.has_root() && !path.starts_with("..") {
        return format!("{option}{}", path.display());
    }
    format!("{option}{}", path.file_name().unwrap_or_default().display())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_paths_inside_the_working_folder_keep_their_folders() {
        let shown = |word| without_folders(word, Path::new("/home/user/study"));
        assert_eq!(shown("/home/user/study/models/m.ban"), "models/m.ban");
        assert_eq!(shown("/home/user/other/m.ban"), "m.ban");
        assert_eq!(shown("--output=/srv/secret/r.html"), "--output=r.html");
        assert_eq!(shown("-L../../user/lib"), "-Llib");
        assert_eq!(shown("x[4/2] // remark"), "x[4/2] // remark");
    }
}
