import { isSecretName, withoutSecrets } from '../../core/files/secrets.ts';

test.each([
  ['ws://ann:hunter2@robot:9090', 'ws://ann:***@robot:9090'],
  ['No answer from "wss://ann:p@ss/w#rd?@robot/ros".', 'No answer from "wss://ann:***@robot/ros".'],
  ['mqtt:/ann:a/b@broker', 'mqtt:/ann:***@broker'],
  ['mqtt://ann:12#4@broker', 'mqtt://ann:***@broker'],
  ['ws://ann@lab.org:pw@robot', 'ws://ann@lab.org:***@robot'],
  ['https://t0ken@robot/ and https://t0ken:@robot', 'https://***@robot/ and https://***:@robot'],
  ['(wss://robot:9090/ros?token=a.b@c&t=YQ==&empty=)', '(wss://robot:9090/ros?token=***&t=***&empty=)'],
  ['ws://ann:pw@robot?user=a@b', 'ws://ann:***@robot?user=***'],
  ['ws://robot/?YWJj==', 'ws://robot/?***'],
  ['https://robot/#access_token=abc&x=1', 'https://robot/#access_token=***&x=***'],
  ['ws://robot/#abc https://robot/#A1b2', 'ws://robot/#*** https://robot/#***'],
  ['rtsp://cam/user=ann&password=pw&channel=1', 'rtsp://cam/user=ann&password=***&channel=1'],
  ['--rig=WS://ann:pw@[::1]:9090/', '--rig=WS://ann:***@[::1]:9090/'],
])('%s is shown as %s', (text, shown) => {
  expect(withoutSecrets(text)).toBe(shown);
  expect(withoutSecrets(shown)).toBe(shown);
});

test.each([
  'ws://127.0.0.1:9090/a@b',
  'mqtts://user@host',
  'https://example.org/manual#who-can-connect',
  'file:///home/ann/node_modules/@lab/arm/index.js:3:7',
  'C:/Users/ann@lab/m.yaml',
  'ws://[::1]:9090',
  'Did you mean ws://robot?',
])('%s has no secret', (text) => expect(withoutSecrets(text)).toBe(text));

test('a name tells of a secret by its words', () => {
  const secret = ['password', 'apiKey', 'API_KEY', 'access-token', 'clientsecret', 'key', 'Authorization'];
  expect(secret.filter(isSecretName)).toEqual(secret);
  expect(['keyboard', 'monkey', 'passes', 'author', 'port'].filter(isSecretName)).toEqual([]);
});
