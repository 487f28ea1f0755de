# From the repository's root: docker build -f deploy/Dockerfile -t sortition .
FROM python:3.11-slim AS build
COPY . /src
RUN python -m venv /opt/sortition \
 && /opt/sortition/bin/pip install --no-cache-dir --constraint /src/constraints.txt '/src[clickhouse]'

FROM python:3.11-slim
RUN useradd --uid 10001 --home-dir /data --create-home sortition
COPY --from=build /opt/sortition /opt/sortition
ENV PATH=/opt/sortition/bin:$PATH SORTITION_DATA_DIR=/data
# The embedded PostgreSQL's data must outlive the container.
VOLUME /data
USER 10001
EXPOSE 8000
HEALTHCHECK --start-period=30s CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/ready')"]
ENTRYPOINT ["sortition"]
CMD ["serve", "--host", "0.0.0.0"]
