# Publishes the book. In the repository's settings, the source of Pages must be "GitHub Actions".
name: Pages
on:
  push:
    branches: [main]
permissions:
  contents: read
  pages: write
  id-token: write
concurrency: pages

jobs:
  publish:
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v5
      - id: pages
        uses: actions/configure-pages@v5
      - run: ./run docs --build
        env:
          DOCS_BASE: ${{ steps.pages.outputs.base_path }}
          DOCS_CLONE_URL: ${{ github.server_url }}/${{ github.repository }}
      - uses: actions/upload-pages-artifact@v3
        with:
          path: build/docs
      - id: deploy
        uses: actions/deploy-pages@v4
