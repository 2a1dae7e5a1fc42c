FROM node:20-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN npm ci --ignore-scripts && npm run prepare

FROM node:20-bookworm-slim
RUN apt-get update \
  && apt-get install -y --no-install-recommends ffmpeg ca-certificates \
  && rm -rf /var/lib/apt/lists/*
# The bundle needs no node_modules. package.json marks it as an ES module.
COPY --from=build /source/packages/cli/package.json /source/LICENSE /opt/hushcut/
COPY --from=build /source/packages/cli/dist /opt/hushcut/dist
RUN ln -s /opt/hushcut/dist/bin.js /usr/local/bin/hushcut && install -d -o node -g node /data
USER node
WORKDIR /data
ENTRYPOINT ["hushcut"]
CMD ["--help"]
