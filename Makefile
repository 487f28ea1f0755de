PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
# Python compiles what it imports, which is a small part of what is installed.
INSTALL := $(BIN)/pip install --quiet --no-compile --disable-pip-version-check --constraint constraints.txt
NPM_INSTALL := npm install --silent --no-package-lock --no-audit --no-fund
SERVERS := $(addprefix .server_cache/,kafka neo4j elasticmq)

.PHONY: run test test-domain test-slow test-browser test-clients test-types test-services test-faults
.PHONY: test-faults-quick test-image test-mobile test-simulations
.PHONY: typescript servers lint docs check-alerts bench bench-quick constraints

run: .venv/run-installed
	@exec $(BIN)/sortition serve --demo --port $(PORT)

test: .venv/dev-installed
	$(BIN)/pytest -q -n 3 --dist loadfile -m 'not slow'

# The rules alone, in an environment that has no framework, driver or Sortition.
test-domain: .venv-domain/installed
	.venv-domain/bin/pytest -q tests/domain

# Most end-to-end tests, ClickHouse, upgrades, generated requests and large files.
test-slow: .venv/dev-installed
	$(BIN)/pytest -q -n 3 --dist loadfile -m slow --ignore tests/statistics

# These only compute, so a busy machine makes them slow but cannot make them fail.
test-simulations: .venv/dev-installed
	$(BIN)/pytest -q -m slow --timeout 1200 tests/statistics

# Needs Chromium on the PATH.
test-browser: .venv/dev-installed
	$(BIN)/pytest -q tests/browser

# Needs Node, and Chromium on the PATH.
test-clients: .venv/dev-installed typescript
	cd clients/typescript && npm run --silent lint && npm test --silent
	$(BIN)/pytest -q tests/typescript

test-types: test-clients

# Needs Java 17, Maven and unshare. With no Swift on the PATH, it installs one as root.
test-mobile: .venv/dev-installed
	$(BIN)/pytest -q tests/mobile

# Everything that needs Kafka, Neo4j or ElasticMQ. Needs Java 17 and Maven.
test-services: .venv/dev-installed servers
	$(BIN)/pytest -q -n 2 --dist loadfile tests/services

# Needs Java 17, Maven, unshare and PgBouncer.
test-faults: .venv/dev-installed servers
	$(BIN)/pytest -q -s tests/faults $(FAULTS)

test-faults-quick: .venv/dev-installed servers
	$(BIN)/pytest -q -s tests/faults --fault-seeds 1 --fault-rounds 1 -k 'not broken_on_purpose or graph_exact or erased_gone'

# Builds and runs the image, and checks the Compose file. Needs root, buildah, debootstrap and Compose.
test-image: .venv/dev-installed
	$(BIN)/pytest -q tests/image

lint: .venv/dev-installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# Builds the manual into dist/site, and fails on any broken link.
docs: .venv/dev-installed
	$(BIN)/mkdocs build --strict

# Needs promtool, which comes with Prometheus.
check-alerts:
	promtool check rules deploy/alerts.yml
	promtool test rules tests/deploy/alerts_test.yml

# These need wrk, Java 17, Maven, Node, and two cores.
bench: .venv/dev-installed servers typescript
	$(BIN)/python -m tests.benchmarks

bench-quick: .venv/dev-installed servers typescript
	$(BIN)/python -m tests.benchmarks --quick

# Pins what is installed now.
constraints:
	$(BIN)/pip freeze --all --exclude setuptools --exclude-editable > constraints.txt

typescript:
	cd tests/typescript && $(NPM_INSTALL)
	cd clients/typescript && $(NPM_INSTALL) && npm run --silent build

servers: $(SERVERS)

# The folder gets its name only once it is whole.
.server_cache/%: tests/support/poms/%.xml
	rm -rf $@ $@.part
	mvn --batch-mode --quiet --file $< org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies -DincludeScope=runtime -DoutputDirectory="$(CURDIR)/$@.part"
	mv $@.part $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Sortition needs Python 3.11 or newer; try PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
# The pip that comes with Python 3.11 takes twice as long over the rest.
	$(INSTALL) pip

.venv/run-installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	@touch $@

.venv/dev-installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable '.[dev]' --editable clients/python
	@touch $@ .venv/run-installed

.venv-domain/installed: constraints.txt
	$(PYTHON) -m venv --clear .venv-domain
	.venv-domain/bin/pip install --quiet --disable-pip-version-check --constraint constraints.txt msgspec pytest pytest-asyncio hypothesis
	@touch $@
