export default function Told({ action, record, records }) {
  const titles = (records ?? [record ?? []].flat()).map(({ title }) => title)
  return <p>{`Component for ${[action?.name ?? 'the home page', ...titles].join(' ')}`}</p>
}
