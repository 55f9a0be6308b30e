FROM python:3.11-slim-bookworm

RUN apt-get update \
 && apt-get install -y --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
 && rm -rf /var/lib/apt/lists/*

COPY . /source
RUN pip install --no-cache-dir -c /source/constraints.txt /source \
 && useradd --create-home --uid 1000 gaugebook \
 && install -d -o gaugebook -g gaugebook /data

USER gaugebook
WORKDIR /data
ENV GAUGEBOOK_DATA=/data GAUGEBOOK_LISTEN=0.0.0.0 GAUGEBOOK_PORT=8000 PYTHONUNBUFFERED=1
EXPOSE 8000
CMD ["gaugebook", "serve"]
