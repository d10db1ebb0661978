//! Serves the filter on loopback, or on the address that is given.
//!
//! ```text
//! cargo run --release -p pawl-filter-service
//! curl -X PUT localhost:8080/rules/spam --json '["(?i)free", "(\\w+) \\1"]'
//! curl localhost:8080/rules/spam/matches --data-binary 'FREE gift'
//! curl localhost:8080/rules/spam/redacted -X POST -T mail.txt
//! ```

use pawl_filter_service::{Config, router};
use tokio::net::TcpListener;

#[tokio::main(flavor = "current_thread")]
async fn main() -> std::io::Result<()> {
    let address = std::env::args().nth(1).unwrap_or_else(|| "127.0.0.1:8080".into());
    let listener = TcpListener::bind(address).await?;
    println!("listening on {}", listener.local_addr()?);
    axum::serve(listener, router(Config::default())).await
}
