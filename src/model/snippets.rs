//! Text for shells and files. A key's name is always quoted or sanitised.

use keywright_api::KEYS_PATH;

pub const VARIABLE: &str = "KEYWRIGHT_API_KEY";
pub const DEFAULT_HEADER: &str = "X-Api-Key";
const MAX_FILE_STEM: usize = 60;

pub fn create_command(base: &str, json: &str) -> String {
    let body = format!("--data-raw {}", shell_word(json));
    curl(&keys_url(base), DEFAULT_HEADER, &["-H 'Content-Type: application/json'", &body])
}

/// Quoted for a shell.
pub fn keys_url(base: &str) -> String {
    shell_word(&format!("{base}{KEYS_PATH}"))
}

/// `url` and each option must be quoted for a shell already. A key header's name needs no quoting.
pub fn curl(url: &str, header: &str, options: &[&str]) -> String {
    let scheme = if header.eq_ignore_ascii_case("authorization") { "Bearer " } else { "" };
    let command = format!("curl {url} \\\n  -H \"{header}: {scheme}${VARIABLE}\"");
    options.iter().fold(command, |command, option| format!("{command} \\\n  {option}"))
}

pub fn env_file(secret: &str) -> String {
    let is_plain = secret.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    format!("{VARIABLE}={}\n", if is_plain { secret.to_owned() } else { shell_word(secret) })
}

pub fn env_file_name(key_name: &str) -> String {
    let words: Vec<&str> =
        key_name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|it| !it.is_empty()).collect();
    let mut stem =
        if words.is_empty() { "api-key".to_owned() } else { words.join("-").to_ascii_lowercase() };
    stem.truncate(MAX_FILE_STEM);
    stem + ".env"
}

/// Inside single quotes a POSIX shell expands nothing.
pub fn shell_word(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

#[cfg(test)]
mod tests {
    use super::*;

    const HOSTILE: &str = "a/b [x] <b>&'\"$(id)🔑";

    #[test]
    fn a_shell_hands_the_body_to_curl_unchanged() {
        let script = format!(
            "curl() {{ for last; do :; done; printf %s \"$last\"; }}\n{}",
            create_command("http://x", HOSTILE)
        );
        let output = std::process::Command::new("sh").args(["-c", &script]).output().unwrap();
        assert_eq!(String::from_utf8(output.stdout).unwrap(), HOSTILE);
    }

    #[test]
    fn a_file_name_is_plain() {
        assert_eq!(env_file_name(HOSTILE), "a-b-x-b-id.env");
        assert_eq!(env_file_name("../🔑"), "api-key.env");
    }
}
