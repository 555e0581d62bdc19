export default function Broken() {
  throw new Error('This component is broken on purpose.')
}
