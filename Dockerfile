FROM python:3.11-slim AS build
COPY . /source
RUN pip wheel --no-deps --wheel-dir /wheels /source

FROM python:3.11-slim
RUN --mount=from=build,source=/wheels,target=/wheels pip install --no-cache-dir /wheels/*.whl \
    && useradd --create-home planloom \
    && install --directory --owner planloom /data
USER planloom
ENV PLANLOOM_DATA_DIR=/data PYTHONUNBUFFERED=1
RUN python -m scheduling.engine.search.entry_points
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["planloom"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
