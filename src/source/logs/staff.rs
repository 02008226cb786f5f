//! Tells the searches of a site's staff by the page that they were made on. They hold customers' names and drafts.

/// Where shops and content systems keep their staff's pages, beside the names that are made of `admin`.
const FOLDERS: [&str; 11] = [
    "administrator",
    "administration",
    "adminhtml",
    "adminpanel",
    "backend",
    "backoffice",
    "back-office",
    "staff",
    "sitecore",
    "typo3",
    "umbraco",
];

/// Whether a URL or a path lies under an admin path, or on a host such as `admin.example.org`.
pub fn is_staff_page(url: &str) -> bool {
    let path = url.split(['?', '#']).next().unwrap_or_default().to_ascii_lowercase();
    path.split('/').any(|part| {
        let name = part.split(['.', ';']).next().unwrap_or_default();
        // Magento and PrestaShop hide theirs as `admin_1x7k` and `admin482qz`.
        let is_admin = name
            .strip_prefix("admin")
            .is_some_and(|rest| rest.is_empty() || rest.starts_with(|c: char| c == '_' || c.is_ascii_digit()));
        is_admin || name.ends_with("-admin") || name.ends_with("_admin") || FOLDERS.contains(&name)
    })
}
