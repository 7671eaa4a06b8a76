//! Serves the embedded dashboard.

use axum::{
    Router,
    http::{HeaderMap, HeaderValue, header},
    response::{IntoResponse, Response},
    routing::get,
};
use include_dir::{Dir, File};

use super::{ApiError, LogAtDebug, page_policy::page_policy};

/// The built dashboard's files. Each has a `.br` and a `.gz` copy beside it.
pub type Dashboard = &'static Dir<'static>;

#[derive(Clone, Copy)]
struct Asset {
    name: &'static str,
    plain: &'static [u8],
    brotli: &'static [u8],
    gzip: &'static [u8],
}

const PAGE: &str = "index.html";

pub fn router(dashboard: Dashboard) -> Router {
    if !dashboard.contains(PAGE) {
        let message =
            "This development build has no dashboard. Build one that has with scripts/build.";
        return Router::new().route("/", get(async || ApiError::not_found(message)));
    }
    let assets = dashboard.files().filter_map(|file| Asset::new(dashboard, file));
    assets.fold(Router::new(), |router, asset| {
        let path = if asset.name == PAGE { "/".to_owned() } else { format!("/{}", asset.name) };
        let headers = asset.headers();
        router.route(&path, get(async move |request: HeaderMap| asset.respond(&request, headers)))
    })
}

impl Asset {
    /// `None` for the compressed copies themselves.
    fn new(dashboard: Dashboard, file: &'static File<'static>) -> Option<Self> {
        let name = file.path().to_str()?;
        let copy =
            |extension| dashboard.get_file(format!("{name}.{extension}")).map(File::contents);
        Some(Self { name, plain: file.contents(), brotli: copy("br")?, gzip: copy("gz")? })
    }

    fn headers(&self) -> HeaderMap {
        let content_type = match self.name.rsplit('.').next() {
            Some("html") => "text/html; charset=utf-8",
            Some("js") => "text/javascript; charset=utf-8",
            Some("wasm") => "application/wasm",
            _ => "application/octet-stream",
        };
        let mut headers = HeaderMap::new();
        let mut set = |name, value: &str| {
            headers.extend(value.parse::<HeaderValue>().ok().map(|it| (name, it)))
        };
        set(header::CONTENT_TYPE, content_type);
        set(header::VARY, "accept-encoding");
        if self.name == PAGE {
            // The page keeps the default `no-store`, so that no cache holds one that showed a secret.
            set(
                header::CONTENT_SECURITY_POLICY,
                &page_policy(&String::from_utf8_lossy(self.plain)),
            );
            set(header::HeaderName::from_static("cross-origin-opener-policy"), "same-origin");
        } else {
            // The build puts a hash of the content in every other name.
            set(header::CACHE_CONTROL, "public, max-age=31536000, immutable");
        }
        headers
    }

    fn respond(&self, request: &HeaderMap, mut headers: HeaderMap) -> Response {
        let accepted = request
            .get(header::ACCEPT_ENCODING)
            .and_then(|it| it.to_str().ok())
            .unwrap_or_default();
        let compressed = [("br", self.brotli), ("gzip", self.gzip)]
            .into_iter()
            .find(|(name, _)| accepts(accepted, name));
        headers.extend(
            compressed.map(|(name, _)| (header::CONTENT_ENCODING, HeaderValue::from_static(name))),
        );
        (headers, axum::Extension(LogAtDebug), compressed.map_or(self.plain, |(_, bytes)| bytes))
            .into_response()
    }
}

fn accepts(accept_encoding: &str, encoding: &str) -> bool {
    accept_encoding.split(',').any(|offer| {
        let (name, weight) = offer.split_once(';').unwrap_or((offer, ""));
        name.trim() == encoding && weight.trim().trim_start_matches("q=").parse::<f32>() != Ok(0.0)
    })
}

#[cfg(test)]
mod tests {
    use super::accepts;

    #[test]
    fn an_encoding_with_weight_zero_is_not_accepted() {
        assert!(accepts("gzip, br;q=0.5", "br"));
        assert!(!accepts("gzip, br; q=0", "br"));
        assert!(!accepts("", "gzip"));
    }
}
