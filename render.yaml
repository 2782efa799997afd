services:
  - type: web
    name: dermviz
    runtime: python
    plan: starter
    buildCommand: pip install -r requirements.txt && sh bin/post_compile
    startCommand: gunicorn app:server
    healthCheckPath: /healthz
    envVars:
      - key: SECRET_KEY
        generateValue: true
