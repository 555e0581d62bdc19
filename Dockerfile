FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
# Without its lockfile the folder counts as an installed package, which never builds or installs.
RUN npm run build && npm prune --omit=dev --ignore-scripts && rm package-lock.json

FROM node:22-bookworm-slim
COPY --from=build /app /app
RUN install -d -o node -g node /data
ENV NODE_ENV=production HOST=0.0.0.0 DUEBOOK_DATA=/data
USER node
WORKDIR /data
VOLUME /data
EXPOSE 3000
HEALTHCHECK --start-period=60s CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT || 3000}/healthz`).then((answer) => process.exit(answer.ok ? 0 : 1))"]
ENTRYPOINT ["node", "/app/bin/duebook.js"]
CMD ["serve"]
